// Just enough highlighting for what is only read, or is short.

import { StreamLanguage } from '@codemirror/language';
import type { Extension } from '@codemirror/state';

function byPatterns(patterns: [RegExp, string | null][]): Extension {
  return StreamLanguage.define({
    token(stream) {
      const found = patterns.find(([pattern]) => stream.match(pattern));
      return found ? found[1] : (stream.next(), null);
    },
  });
}

const STRING = /^"(?:[^"\\]|\\.)*"/;

export const xml: Extension = byPatterns([
  [/^<[?!][^>]*>/, 'comment'],
  [/^<\/?[^\s/>]+|^\/?>(?=<|$)/, 'keyword'],
  [/^[\w:.-]+(?==")/, 'propertyName'],
  [/^"[^"<]*"/, 'string'],
  [/^\w+/, null],
]);

export const json: Extension = byPatterns([
  [/^"\w+"(?=:)/, 'propertyName'],
  [STRING, 'string'],
  [/^(-?\d[\d.]*|true|false|null)/, 'number'],
]);

export const graphql: Extension = byPatterns([
  [/^#.*/, 'comment'],
  [STRING, 'string'],
  [/^(query|mutation|subscription|fragment|on)\b(?!:)/, 'keyword'],
  [/^(\$\w+|-?\d+|true\b|false\b|null\b)/, 'number'],
  [/^\w+(?=:)/, 'meta'],
  [/^\w+/, 'propertyName'],
]);

export const expression: Extension = byPatterns([
  [STRING, 'string'],
  [/^'[^']*'/, 'string'],
  [/^(and|or|not|in|is|if|else)\b/, 'keyword'],
  [/^(\d[\d.]*|true\b|false\b|none\b)/, 'number'],
  [/^\w+/, 'propertyName'],
]);

/** Puts each element on a line of its own, for reading. */
export function indented(document: string): string {
  if (/>\n +</.test(document)) return document;
  let depth = 0;
  const lines = document.split(/(?<=>)\n?(?=<)/).map((piece) => {
    if (piece.startsWith('</')) depth = Math.max(0, depth - 1);
    const line = '  '.repeat(depth) + piece;
    if (/^<[^/?!]/.test(piece) && !/\/>|<\//.test(piece)) depth += 1;
    return line;
  });
  return lines.join('\n');
}

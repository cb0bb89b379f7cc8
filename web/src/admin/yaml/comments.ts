// Keeps the comments of lines that an edit has removed or rewritten.

import { CST, Lexer } from 'yaml';
import { type Source, type SourceNode, lineStart } from './source';

export function commentsIn(text: string): string[] {
  const found: string[] = [];
  let isScalar = false;
  for (const token of text.includes('#') ? new Lexer().lex(text) : []) {
    if (!isScalar && token.startsWith('#')) found.push(token.trimEnd());
    isScalar = token === CST.SCALAR;
  }
  return found;
}

/** The starts of the lines above which a comment can stand. */
function lineStarts(text: string, { style, entries }: SourceNode): number[] {
  return style === 'block'
    ? entries.flatMap(({ start, node }) => [lineStart(text, start), ...lineStarts(text, node)])
    : [];
}

/** The text of `after`, with the comments that it has lost on lines of their own, where the change starts. */
export function withLostComments(before: string, { text, root }: Source): string {
  const kept = commentsIn(text);
  const lost = commentsIn(before).filter((comment) => {
    const index = kept.indexOf(comment);
    if (index >= 0) kept.splice(index, 1);
    return index < 0;
  });
  if (!lost.length) return text;
  let change = 0;
  while (change < text.length && text[change] === before[change]) change++;
  const start = lineStarts(text, root).find((start) => start >= lineStart(text, change)) ?? text.length;
  const indent = text.slice(start).match(/^ */)?.[0] ?? '';
  return text.slice(0, start) + lost.map((comment) => `${indent}${comment}\n`).join('') + text.slice(start);
}

// Completes the keys and values of YAML from its JSON Schema.

import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { yaml, yamlLanguage } from '@codemirror/lang-yaml';
import type { Extension } from '@codemirror/state';
import { isMap, isPair, isScalar, isSeq, visit } from 'yaml';
import { parseYaml } from '../yaml/source';

interface Schema {
  $ref?: string;
  description?: string;
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  definitions?: Record<string, Schema>;
}

/** For keys whose values the schema leaves open, such as a field's `type`. */
export type MoreValues = (key: string) => string[];

/** It stands for the word at the cursor while the text is parsed. */
const CURSOR = 'cursor__';

/** The schema itself, and those that it refers to. */
function expand(schema: Schema | boolean | undefined, root: Schema): Schema[] {
  if (typeof schema !== 'object') return [];
  const target = root.definitions?.[schema.$ref?.split('/').at(-1) ?? ''];
  const inner = [target, ...(schema.allOf ?? []), ...(schema.anyOf ?? []), ...(schema.oneOf ?? [])];
  return [schema, ...inner.flatMap((other) => expand(other, root))];
}

/** `null` in a path is an item of a list. */
function schemasAt(root: Schema, path: (string | null)[]): Schema[] {
  const step = (schemas: Schema[], key: string | null): Schema[] =>
    schemas.flatMap((schema) =>
      expand(key === null ? schema.items : (schema.properties?.[key] ?? schema.additionalProperties), root),
    );
  return path.reduce(step, [root]);
}

/** The path to the cursor's value, or to the map in which it is a key, with the keys that are there. */
function findCursor(text: string): { path: (string | null)[]; taken: unknown[] } | undefined {
  let found: ReturnType<typeof findCursor>;
  visit(parseYaml(text), {
    Scalar(role, { value }, ancestors) {
      if (value !== CURSOR) return;
      const outer = role === 'key' ? ancestors.slice(0, -1) : ancestors;
      const path = outer.flatMap((node) => (isPair(node) ? `${node.key}` : isSeq(node) ? null : []));
      const map = outer.at(-1);
      found = { path, taken: isMap(map) ? map.items.map(({ key }) => isScalar(key) && key.value) : [] };
    },
  });
  return found;
}

function complete(context: CompletionContext, root: Schema, more: MoreValues): CompletionResult | null {
  const word = context.matchBefore(/\w*/);
  if (!word || (!word.text && !context.explicit)) return null;
  const { doc } = context.state;
  const [before, after] = [doc.sliceString(0, word.from), doc.sliceString(word.to).replace(/^\w+/, '')];
  const isValue = /: +$/.test(before);
  const hasColon = after.startsWith(':');
  const place = findCursor(before + CURSOR + (isValue || hasColon ? '' : ': x') + after);
  if (!place) return null;
  const schemas = schemasAt(root, place.path);
  const values = (schema: Schema): unknown[] =>
    schema.enum ?? (schema.const ? [schema.const] : [schema.type].flat()[0] === 'boolean' ? [true, false] : []);
  const key = ([label, { description }]: [string, Schema]): Completion[] =>
    place.taken.includes(label) ? [] : [{ label, apply: hasColon ? label : `${label}: `, info: description }];
  const options = isValue
    ? [
        ...schemas.flatMap(values),
        ...(schemas.some((schema) => values(schema).length) ? [] : more(place.path.at(-1) ?? '')),
      ]
        .filter((value) => value !== null)
        .map((value) => ({ label: `${value}` }))
    : schemas.flatMap((schema) => Object.entries(schema.properties ?? {})).flatMap(key);
  return { from: word.from, options, validFor: /^\w*$/ };
}

export function yamlWithSchema(schema: object, more: MoreValues = () => []): Extension {
  const autocomplete = (context: CompletionContext): CompletionResult | null => complete(context, schema, more);
  return [yaml(), yamlLanguage.data.of({ autocomplete })];
}

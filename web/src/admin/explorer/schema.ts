// The schema as introspection tells it.

import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';

export interface Reference {
  kind: string;
  name: string | null;
  ofType?: Reference | null;
}

export interface Member {
  name: string;
  description: string | null;
  type?: Reference;
  defaultValue?: string | null;
  args?: Member[];
}

export interface Type {
  name: string;
  description: string | null;
  fields: Member[] | null;
  inputFields: Member[] | null;
  enumValues: Member[] | null;
}

export const INTROSPECTION = `{
  __schema { types {
    name description enumValues { name description }
    fields { name description type { ...reference } args { ...input } } inputFields { ...input }
  } }
}
fragment input on __InputValue { name description defaultValue type { ...reference } }
fragment reference on __Type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }`;

export function nameOf(type: Reference | null | undefined): string {
  return type ? (type.name ?? nameOf(type.ofType)) : '';
}

export function print({ kind, name, ofType }: Reference): string {
  if (!ofType) return name ?? '';
  return kind === 'LIST' ? `[${print(ofType)}]` : `${print(ofType)}!`;
}

/** Offers the fields, or within brackets the arguments, that fit where the cursor stands. */
export function complete(context: CompletionContext, types: Type[]): CompletionResult | null {
  const word = context.matchBefore(/\w*/);
  if (!word || (!word.text && !context.explicit)) return null;
  const before = context.state.sliceDoc(0, word.from).replace(/"(?:[^"\\]|\\.)*"|#.*|\([^()]*\)/g, ' ');
  const fieldsOf = (name: string | undefined): Member[] => types.find((type) => type.name === name)?.fields ?? [];
  const within: string[] = [];
  let [last, options] = ['', undefined as Member[] | undefined];
  for (const token of before.match(/\w+|[{}(]/g) ?? []) {
    const field = fieldsOf(within.at(-1)).find(({ name }) => name === last);
    if (token === '(') options ??= field?.args ?? [];
    else if (token === '}') within.pop();
    else if (token !== '{') last = token;
    else if (field) within.push(nameOf(field.type));
    else within.push(fieldsOf(last).length ? last : /^\s*mutation/.test(before) ? 'Mutation' : 'Query');
  }
  const all = options ?? fieldsOf(within.at(-1));
  return { from: word.from, options: all.map(({ name, type }) => ({ label: name, detail: type && print(type) })) };
}

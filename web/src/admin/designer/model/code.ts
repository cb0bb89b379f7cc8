// Finds the fields and the option values that an expression or a template names.

import { t } from '../../i18n';
import { type Field, fieldNamed, isSingleCheckbox } from './fields';

export type Syntax = 'expression' | 'template';

export interface Token {
  kind: 'name' | 'string' | 'number' | 'sign';
  /** For a string, without its quotes and escapes. */
  text: string;
  start: number;
  end: number;
}

/** A token that names a field, with the strings that it is compared with. */
export interface Mention {
  field: Field;
  token: Token;
  comparedWith: Token[];
}

const STRING = String.raw`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'`;
const TOKEN = new RegExp(String.raw`(${STRING})|([A-Za-z_]\w*)|(\d+(?:\.\d+)?)|[=!<>]=|\S`, 'gs');
const BLOCK = new RegExp(
  String.raw`\{#.*?#\}|\{%-?\s*raw\s*-?%\}.*?endraw\s*-?%\}|(\{[{%](?:${STRING}|[^"'])*?[}%]\})`,
  'gs',
);
const TAKES_ATTRIBUTE = ['selectattr', 'rejectattr', 'groupby', 'attr'];

export function tokensOf(code: string, syntax: Syntax, offset = 0): Token[] {
  if (syntax === 'template') {
    const blocks = code.includes('{') ? [...code.matchAll(BLOCK)] : [];
    return blocks.flatMap((block) => (block[1] ? tokensOf(block[1], 'expression', block.index) : []));
  }
  return [...code.matchAll(TOKEN)].map(({ 0: all, 1: string, 2: name, 3: number, index }) => ({
    kind: string ? 'string' : name ? 'name' : number ? 'number' : 'sign',
    text: string ? string.slice(1, -1).replace(/\\(["'\\])/g, '$1') : all,
    start: offset + index,
    end: offset + index + all.length,
  }));
}

export const quoted = (text: string, quote = '"'): string =>
  quote + text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`) + quote;

/** The code that shows a field's answer in a template. */
export function answerCode(field: Field): string {
  const { name, type, options, isMultiple } = field;
  if (type === 'rows') return `{{ ${name} | length }}`;
  if (isSingleCheckbox(field)) return `{{ ${quoted(t('Yes'))} if ${name} else ${quoted(t('No'))} }}`;
  const labelled = options.length || type === 'country' ? `${name} | label(${quoted(name)})` : name;
  return `{{ ${labelled}${isMultiple ? ' | join(", ")' : ''} }}`;
}

class Mentions {
  /** The template's own variables, each with the repeating group whose rows it goes through. */
  private readonly locals = new Map<string, string>();

  constructor(
    private readonly tokens: Token[],
    private readonly fields: Field[],
    private readonly list: string | undefined,
  ) {
    for (const index of tokens.keys()) {
      if (!['for', 'set'].includes(this.word(index)) || !['%', '-'].includes(this.word(index - 1))) continue;
      let end = index + 2;
      while (this.word(end) === ',') end += 2;
      for (let at = index + 1; at < end; at += 2) this.locals.set(this.word(at), this.word(end + 1));
    }
  }

  /** Empty for a string, so that no text passes for a keyword. */
  private word(index: number): string {
    const token = this.tokens[index];
    return token && token.kind !== 'string' ? token.text : '';
  }

  private inRows(list: string | undefined, name: string): Field | undefined {
    return this.fields.find((field) => field.list && field.list === list && field.name === name);
  }

  /** Where the value starts whose attribute is at `index`, as in `guests[0].age` or `guest.age`. */
  private ownerIndex(index: number): number {
    if (this.word(index - 2) !== ']') return index - 2;
    return this.tokens.findLastIndex((_, at) => at < index && this.word(at) === '[') - 1;
  }

  private fieldAt(index: number, earlier: Mention[]): Field | undefined {
    const { kind, text } = this.tokens[index] as Token;
    const [before, twoBefore] = [this.word(index - 1), this.word(index - 2)];
    if (kind === 'string' && before === '(' && twoBefore === 'label') {
      const last = earlier.findLast(({ field }) => field.name === text);
      return last?.field ?? fieldNamed(this.fields, text, this.list);
    }
    if (kind === 'string') {
      const isAttribute =
        before === '=' ? twoBefore === 'attribute' : before === '(' && TAKES_ATTRIBUTE.includes(twoBefore);
      return isAttribute
        ? this.inRows(earlier.findLast(({ field }) => field.type === 'rows')?.field.name, text)
        : undefined;
    }
    if (kind !== 'name' || ['(', '='].includes(this.word(index + 1))) return;
    if (before === '.') {
      const owner = this.word(this.ownerIndex(index));
      return this.inRows(this.locals.get(owner) ?? owner, text);
    }
    const isKeyword = before === '%' && twoBefore === '{';
    const isFilterOrTest = before === '|' || before === 'is' || (before === 'not' && twoBefore === 'is');
    return isKeyword || isFilterOrTest || this.locals.has(text) ? undefined : fieldNamed(this.fields, text, this.list);
  }

  private comparedWith(index: number): Token[] {
    const isSign = (at: number): boolean => ['==', '!=', 'in'].includes(this.word(at));
    const found: number[] = [];
    const after = index + (this.word(index + 1) === 'not' ? 2 : 1);
    if (isSign(after) && !['[', '('].includes(this.word(after + 1))) found.push(after + 1);
    else if (isSign(after)) {
      for (let at = after + 2; at === after + 2 || this.word(at - 1) === ','; at += 2) found.push(at);
    }
    const start = this.word(index - 1) === '.' ? this.ownerIndex(index) : index;
    // As in "tea" in (drinks or []).
    const before = start - (this.word(start - 1) === '(' && this.word(index + 1) === 'or' ? 2 : 1);
    if (isSign(before)) found.push(before - (this.word(before - 1) === 'not' ? 2 : 1));
    // As in selectattr("lunch", "eq", "soup").
    if (TAKES_ATTRIBUTE.includes(this.word(index - 2)) && this.word(index + 3) === ',') found.push(index + 4);
    return found.flatMap((at) => this.tokens[at] ?? []).filter(({ kind }) => kind === 'string');
  }

  all(): Mention[] {
    const found: Mention[] = [];
    for (const [index, token] of this.tokens.entries()) {
      const field = this.fieldAt(index, found);
      if (field) found.push({ field, token, comparedWith: this.comparedWith(index) });
    }
    return found;
  }
}

/** `list` is the repeating group that the code stands in. */
export function mentionsIn(code: string, syntax: Syntax, fields: Field[], list: string | undefined): Mention[] {
  return new Mentions(tokensOf(code, syntax), fields, list).all();
}

/** Writes a text in place of these tokens. A string keeps its quotes. */
export function replaceTokens(code: string, tokens: Token[], text: string): string {
  const replace = (result: string, { kind, start, end }: Token): string =>
    result.slice(0, start) + (kind === 'string' ? quoted(text, code[start]) : text) + result.slice(end);
  return [...new Set(tokens)].sort((a, b) => b.start - a.start).reduce(replace, code);
}

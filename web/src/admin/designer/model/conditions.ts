// Conditions as rules that people pick from lists, and as the expressions that they stand for.

import { type Token, quoted, tokensOf } from './code';
import { type Field, isSingleCheckbox } from './fields';

export type Test = 'answered' | 'unanswered' | 'is' | 'isNot' | 'has' | 'hasNot' | '>' | '>=' | '<' | '<=';

export interface Rule {
  field: Field;
  test: Test;
  value: string;
}

export interface Condition {
  needs: 'all' | 'any';
  rules: Rule[];
}

const ORDER: Test[] = ['>', '>=', '<', '<='];

export function testsFor(field: Field): Test[] {
  const { type, isMultiple, options } = field;
  if (type === 'rows') return ['is', 'isNot', ...ORDER];
  if (type === 'file' || isSingleCheckbox(field)) return ['answered', 'unanswered'];
  if (isMultiple) return ['has', 'hasNot', 'answered', 'unanswered'];
  if (['number', 'date', 'time'].includes(type)) return ['is', 'isNot', ...ORDER, 'answered', 'unanswered'];
  return ['is', 'isNot', ...(options.length ? [] : (['has', 'hasNot'] as const)), 'answered', 'unanswered'];
}

export const needsValue = (test: Test): boolean => test !== 'answered' && test !== 'unanswered';
export const isNumeric = ({ type }: Field): boolean => type === 'number' || type === 'rows';

export function newRule(field: Field): Rule {
  const value = field.options[0]?.[0] ?? { number: '0', rows: '1', time: '12:00' }[field.type] ?? '';
  const [first = 'answered'] = testsFor(field);
  return { field, test: value ? first : 'answered', value };
}

function printRule({ field, test, value }: Rule): string {
  const name = field.type === 'rows' ? `${field.name} | length` : field.name;
  const literal = isNumeric(field) ? value || '0' : quoted(value);
  // 0 is an answer too.
  const answered = field.type === 'number' ? `${name} is number` : name;
  switch (test) {
    case 'answered':
      return answered;
    case 'unanswered':
      return field.type === 'number' ? `${name} is not number` : `not ${name}`;
    case 'is':
    case 'isNot':
      return `${name} ${test === 'is' ? '==' : '!='} ${literal}`;
    case 'has':
    case 'hasNot':
      // A field that a condition has removed is no list.
      return `${literal} ${test === 'has' ? 'in' : 'not in'} (${name} or ${field.isMultiple ? '[]' : '""'})`;
    default:
      // A missing answer would count as less than any.
      return test.startsWith('<') && field.type !== 'rows'
        ? `(${answered} and ${name} ${test} ${literal})`
        : `${name} ${test} ${literal}`;
  }
}

export function printCondition({ needs, rules }: Condition): string {
  const all = rules.map(printRule).join(needs === 'all' ? ' and ' : ' or ');
  return rules.length === 1 ? all.replace(/^\((.*)\)$/s, '$1') : all;
}

/** F is a field, and V a value. */
const SHAPES: [RegExp, Test?][] = [
  [/^F( is number)?$/, 'answered'],
  [/^(not F|F is not number)$/, 'unanswered'],
  [/^F( \| length)? == V$/, 'is'],
  [/^F( \| length)? != V$/, 'isNot'],
  [/^V in (F|\( F or (\[ \]|E) \))$/, 'has'],
  [/^V not in (F|\( F or (\[ \]|E) \))$/, 'hasNot'],
  [/^(F( is number)? and )?F( \| length)? [<>]=? V$/],
];

function parseRule(all: Token[], fields: Field[]): Rule | undefined {
  const tokens = all[0]?.text === '(' && all.at(-1)?.text === ')' ? all.slice(1, -1) : all;
  const named = new Set<Field>();
  let value: Token | undefined;
  const shape = tokens.flatMap((token, index) => {
    const before = tokens[index - 1];
    if (token.kind === 'sign' && token.text === '-' && tokens[index + 1]?.kind === 'number') return [];
    if (token.kind === 'string' && !token.text && before?.text === 'or') return 'E';
    if (token.kind === 'string' || token.kind === 'number') {
      value = before?.kind === 'sign' && before.text === '-' ? { ...token, text: `-${token.text}` } : token;
      return 'V';
    }
    const isTest =
      before?.text === 'is' || before?.text === '|' || (tokens[index - 2]?.text === 'is' && before?.text === 'not');
    const field = token.kind === 'name' && !isTest && fields.find(({ name }) => name === token.text);
    return field ? named.add(field) && 'F' : token.text.toLowerCase();
  });
  const [written, [field, other]] = [shape.join(' '), named];
  const found = SHAPES.find(([pattern]) => pattern.test(written));
  const test = found && (found[1] ?? (shape.at(-2) as Test));
  if (!field || other || !test || written.includes('length') !== (field.type === 'rows')) return;
  if (value && (value.kind === 'number') !== isNumeric(field)) return;
  // A number by itself is true when it is above zero.
  if (field.type === 'number' && !written.includes('number') && !needsValue(test)) {
    return test === 'answered' ? { field, test: '>', value: '0' } : undefined;
  }
  return testsFor(field).includes(test) ? { field, test, value: value?.text ?? '' } : undefined;
}

/** `undefined` if rules cannot show it. */
export function parseCondition(expression: string, fields: Field[]): Condition | undefined {
  const tokens = tokensOf(expression, 'expression');
  const whole = parseRule(tokens, fields);
  if (whole || !tokens.length) return { needs: 'all', rules: whole ? [whole] : [] };
  const [parts, joins]: [Token[][], Set<string>] = [[[]], new Set()];
  let depth = 0;
  for (const token of tokens) {
    if (token.kind === 'sign') depth += Number('(['.includes(token.text)) - Number(')]'.includes(token.text));
    if (depth || token.kind !== 'name' || !['and', 'or'].includes(token.text)) parts.at(-1)?.push(token);
    else if (joins.add(token.text)) parts.push([]);
  }
  const rules = parts.flatMap((part) => parseRule(part, fields) ?? []);
  return joins.size === 1 && rules.length === parts.length
    ? { needs: joins.has('or') ? 'any' : 'all', rules }
    : undefined;
}

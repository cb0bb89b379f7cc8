// Writes texts, with quotes only where they are needed.

const NUMBER = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/;
/** What some YAML reader takes for a number, a boolean or null. */
const AMBIGUOUS = /^(true|false|null|yes|no|on|off|\.inf|\.nan|\.?\d\S*)$/i;
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\uFEFF\uFFFE\uFFFF]/gu;

const isPrintable = (text: string): boolean => text.search(UNPRINTABLE) < 0;

export function inlineScalar(value: string | boolean | null, isInFlow: boolean): string {
  if (typeof value !== 'string' || NUMBER.test(value)) return `${value}`;
  const isPlain = /^[\p{L}\p{N}_./(]/u.test(value) && !/:(\s|$)|\s#|\s$/.test(value) && !AMBIGUOUS.test(value);
  if (isPrintable(value) && isPlain && !(isInFlow && /[,[\]{}]/.test(value))) return value;
  if (isPrintable(value) && /["\\]/.test(value) && !value.includes("'")) return `'${value}'`;
  return JSON.stringify(value).replace(UNPRINTABLE, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Whether it has several lines, and `literal` gives back exactly them. */
export function fitsLiteral(value: unknown): value is string {
  return (
    typeof value === 'string' &&
    /^\S[^]*\n/.test(value) &&
    !/\n\n$|^ +$/m.test(value.replace(/\n\n(?=[^])/g, '\n.\n')) &&
    !value.endsWith('\n\n') &&
    isPrintable(value.replaceAll('\n', ''))
  );
}

/** With its `|`, and a line break at its end. */
export function literal(value: string, column: number): string {
  const lines = value.replace(/\n$/, '').split('\n');
  const indented = lines.map((line) => `${line && ' '.repeat(column)}${line}\n`);
  return `${value.endsWith('\n') ? '|' : '|-'}\n${indented.join('')}`;
}

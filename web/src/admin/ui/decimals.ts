// Numbers as people type them, with a point or a comma.

function signsOf(locale: string): { decimal: string; group: string } {
  const parts = new Intl.NumberFormat(locale).formatToParts(12345.6);
  const sign = (type: string): string => parts.find((part) => part.type === type)?.value ?? '';
  return { decimal: sign('decimal'), group: sign('group') };
}

/** With a point and without groups, or `undefined`. Only where the signs leave a doubt does the locale decide. */
export function readDecimal(typed: string, locale: string): string | undefined {
  const { group } = signsOf(locale);
  const text = typed.replace(/[\s'’]/g, '');
  const [, , separator, decimal] = text.match(/^-?[1-9]\d{0,2}(([.,])\d{3})(?:\2\d{3})*([.,]\d*)?$/) ?? [];
  const isGrouped = separator && decimal?.[0] !== separator && (separator === group || /[.,].*[.,]/.test(text));
  const plain = (isGrouped ? text.replaceAll(separator, '') : text).replace(',', '.');
  const number = /^-?(\d+\.?\d*|\.\d+)$/.test(plain) ? `${Number(plain)}` : 'e';
  return number.includes('e') ? undefined : number;
}

export const showDecimal = (number: string, locale: string): string => number.replace('.', signsOf(locale).decimal);

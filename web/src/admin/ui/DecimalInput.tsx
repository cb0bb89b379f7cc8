import type { AriaAttributes, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { locale } from '../i18n';
import { readDecimal, showDecimal } from './decimals';

export interface DecimalInputProps extends AriaAttributes {
  id?: string;
  value: string;
  /** Of a whole number. Without them, any number fits. */
  limits?: [min: number, max: number];
  placeholder?: string;
  onChange: (value: string) => void;
  onBlur?: () => void;
}

/**
 * Not `type="number"`, where a browser in English reads "2,5" as 25. What is not a fitting number stays in the input
 * while it has the focus, and is not passed on.
 */
export function DecimalInput({ value, limits, onChange, onBlur, ...rest }: DecimalInputProps): JSX.Element {
  const [typed, setTyped] = useState<{ text: string; isValid: boolean; insteadOf: string[] }>();
  const fits = (number: number): boolean =>
    !limits || (Number.isInteger(number) && number >= limits[0] && number <= limits[1]);
  function read({ currentTarget: { value: text } }: { currentTarget: HTMLInputElement }): void {
    const number = text.trim() && readDecimal(text, locale);
    const isValid = number !== undefined && (!number || fits(Number(number)));
    setTyped({ text, isValid, insteadOf: isValid ? [number, number || '0'] : [value] });
    if (isValid) onChange(number);
  }
  const own = typed?.insteadOf.includes(value) ? typed : undefined;
  return (
    <input
      {...rest}
      class="decimal"
      // The keyboard for decimals has no minus sign on some phones.
      inputMode={limits && 'numeric'}
      autocomplete="off"
      aria-invalid={own?.isValid === false || undefined}
      value={own?.text ?? showDecimal(value, locale)}
      onInput={read}
      onBlur={() => (setTyped(undefined), onBlur?.())}
    />
  );
}

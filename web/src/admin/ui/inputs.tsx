import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../i18n';
import { Described } from './Described';

interface Props<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
}

interface TextProps extends Props<string> {
  hint?: string;
  error?: string;
  list?: string;
  placeholder?: string;
}

export function Text({ value, onChange, list, placeholder, ...notes }: TextProps): JSX.Element {
  return (
    <Described {...notes}>
      {(description) => (
        <input
          {...description}
          value={value}
          list={list}
          placeholder={placeholder}
          spellcheck={false}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Described>
  );
}

const MAX_INT = 2 ** 31 - 1;

/** `null` while it is empty. What is not a fitting number stays in the input, with an error. */
export function Count({
  value,
  onChange,
  isSigned,
  ...notes
}: Props<number | null> & { hint?: string; isSigned?: boolean }): JSX.Element {
  const [refused, setRefused] = useState<{ text: string; insteadOf: number | null } | null>(null);
  const faulty = refused?.insteadOf === value ? refused.text : undefined;
  const error = isSigned ? t('Use a whole number.') : t('Use a whole number, 0 or more.');
  function read(input: HTMLInputElement): void {
    // The browser's own checks cover the limits, fractions and letters.
    setRefused(input.validity.valid ? null : { text: input.value, insteadOf: value });
    if (input.validity.valid) onChange(input.value ? input.valueAsNumber : null);
  }
  return (
    <Described {...notes} error={faulty === undefined ? undefined : error}>
      {(description) => (
        <input
          {...description}
          type="number"
          min={isSigned ? -MAX_INT : 0}
          max={MAX_INT}
          value={faulty ?? value ?? ''}
          onInput={(event) => read(event.currentTarget)}
        />
      )}
    </Described>
  );
}

const wordsIn = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);
const isNumber = (word: string): boolean => /^\d{1,9}$/.test(word);
const numbersIn = (text: string): number[] => wordsIn(text).filter(isNumber).map(Number);

/** Whole numbers with commas between. */
export function Numbers({
  value,
  onChange,
  ...rest
}: Props<number[]> & { hint?: string; placeholder?: string }): JSX.Element {
  const [typed, setTyped] = useState('');
  // What was typed stays, with its trailing comma, for as long as it means the same.
  const text = numbersIn(typed).join() === value.join() ? typed : value.join(', ');
  return (
    <Text
      {...rest}
      value={text}
      error={wordsIn(text).every(isNumber) ? undefined : t('Use numbers, such as 1, 2.')}
      onChange={(changed) => (setTyped(changed), onChange(numbersIn(changed)))}
    />
  );
}

export function Check({ label, value, onChange }: Props<boolean>): JSX.Element {
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

export function Choice<T extends string>({
  label,
  value,
  onChange,
  options,
}: Props<T> & { options: [T, string][] }): JSX.Element {
  return (
    <label class="field">
      {label}
      <select value={value} onChange={(event) => onChange(event.currentTarget.value as T)}>
        {options.map(([key, text]) => (
          <option value={key}>{text}</option>
        ))}
      </select>
    </label>
  );
}

export function Switch<T extends string>({
  label,
  value,
  onChange,
  options,
}: Props<T> & { options: [T, string][] }): JSX.Element {
  return (
    <div class="switch" role="group" aria-label={label}>
      {options.map(([key, text]) => (
        <button aria-pressed={key === value} onClick={() => onChange(key)}>
          {text}
        </button>
      ))}
    </div>
  );
}

export function CopyableUrl({ url }: { url: string }): JSX.Element {
  const [copied, setCopied] = useState('');
  async function copy(event: Event): Promise<void> {
    // Without HTTPS there is no clipboard API; the selection is then ready for Ctrl-C.
    const link = (event.currentTarget as HTMLElement).previousElementSibling;
    if (link) getSelection()?.selectAllChildren(link);
    await navigator.clipboard?.writeText(url).then(
      () => setCopied(url),
      () => {},
    );
  }
  return (
    <span class="url">
      <a href={url} target="_blank" rel="noreferrer">
        {url}
      </a>
      <button class="quiet" onClick={copy}>
        {copied === url ? t('Copied') : t('Copy URL')}
      </button>
    </span>
  );
}

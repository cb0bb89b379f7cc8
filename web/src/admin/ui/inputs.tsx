import type { JSX } from 'preact';
import { useState } from 'preact/hooks';

interface Props<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
}

export function Text({
  label,
  value,
  onChange,
  list,
  placeholder,
}: Props<string> & { list?: string; placeholder?: string }): JSX.Element {
  return (
    <label class="field">
      {label}
      <input
        value={value}
        list={list}
        placeholder={placeholder}
        spellcheck={false}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </label>
  );
}

/** `null` while it is empty. */
export function Count({ label, value, onChange }: Props<number | null>): JSX.Element {
  const read = (input: HTMLInputElement): number | null =>
    input.value ? Math.max(0, Math.trunc(input.valueAsNumber)) : null;
  return (
    <label class="field">
      {label}
      <input type="number" min={0} value={value ?? ''} onInput={(event) => onChange(read(event.currentTarget))} />
    </label>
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
        {copied === url ? 'Copied' : 'Copy URL'}
      </button>
    </span>
  );
}

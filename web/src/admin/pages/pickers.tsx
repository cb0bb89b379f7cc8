import type { JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { useQuery } from '../hooks';
import { Choice, Count } from '../ui/inputs';

const SUGGESTIONS =
  'query($search: String) { pages(search: $search, first: 20, includeInvisible: true) { nodes { uid title deleted } } }';

interface PagePickerProps {
  label: string;
  name?: string;
  placeholder?: string;
  initial?: string;
  onChange?: (uid: number | null) => void;
}

/** The uid at the start of what was typed or picked. */
export function uidIn(text = ''): number | null {
  const digits = text.match(/^\s*(\d{1,9})\b/)?.[1];
  return digits ? Number(digits) : null;
}

/** Takes a uid, and suggests pages for a word. */
export function PagePicker({ label, name, placeholder, initial = '', onChange }: PagePickerProps): JSX.Element {
  const [typed, setTyped] = useState(initial);
  const list = useId();
  const found = useQuery<{ pages: { nodes: { uid: number; title: string; deleted: boolean }[] } }>(
    uidIn(typed) === null ? SUGGESTIONS : null,
    { search: typed },
    200,
  );
  function input(event: Event): void {
    const { value } = event.target as HTMLInputElement;
    setTyped(value);
    onChange?.(uidIn(value));
  }
  return (
    <label class="field">
      {label}
      <input name={name} list={list} placeholder={placeholder} autocomplete="off" value={typed} onInput={input} />
      <datalist id={list}>
        {found.data?.pages.nodes.map(({ uid, title, deleted }) => !deleted && <option value={`${uid} ${title}`} />)}
      </datalist>
    </label>
  );
}

export function LanguagePicker({ value, onChange }: { value: number; onChange: (id: number) => void }): JSX.Element {
  const sites =
    useQuery<{ sites: { languages: { id: number; title: string }[] }[] }>('{ sites { languages { id title } } }').data
      ?.sites ?? [];
  const titles = new Map(
    sites.flatMap((site) => site.languages.map(({ id, title }) => [`${id}`, title || `Language ${id}`])),
  );
  return titles.size ? (
    <Choice label="Language" value={`${value}`} options={[...titles]} onChange={(id) => onChange(Number(id))} />
  ) : (
    <Count label="Language" value={value} onChange={(id) => onChange(id ?? 0)} />
  );
}

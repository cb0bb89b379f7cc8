import type { JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { useQuery } from '../hooks';
import { t } from '../i18n';
import { Choice, Count, Numbers } from '../ui/inputs';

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

interface PageInputProps {
  value: string;
  name?: string;
  placeholder?: string;
  onInput: (event: Event) => void;
}

/** Takes a uid, and suggests pages for a word. */
export function PageInput(props: PageInputProps): JSX.Element {
  const list = useId();
  const found = useQuery<{ pages: { nodes: { uid: number; title: string; deleted: boolean }[] } }>(
    uidIn(props.value) === null ? SUGGESTIONS : null,
    { search: props.value },
    200,
  );
  return (
    <>
      <input {...props} list={list} autocomplete="off" />
      <datalist id={list}>
        {found.data?.pages.nodes.map(({ uid, title, deleted }) => !deleted && <option value={`${uid} ${title}`} />)}
      </datalist>
    </>
  );
}

export function PagePicker({ label, name, placeholder, initial = '', onChange }: PagePickerProps): JSX.Element {
  const [typed, setTyped] = useState(initial);
  function input(event: Event): void {
    const { value } = event.target as HTMLInputElement;
    setTyped(value);
    onChange?.(uidIn(value));
  }
  return (
    <label class="field">
      {label}
      <PageInput name={name} placeholder={placeholder} value={typed} onInput={input} />
    </label>
  );
}

/** Takes uids of `fe_groups`. */
export function GroupsPicker(props: { value: number[]; onChange: (groups: number[]) => void }): JSX.Element {
  return <Numbers label={t('Member groups')} placeholder={t('None, or 1, 2')} {...props} />;
}

export function LanguagePicker({ value, onChange }: { value: number; onChange: (id: number) => void }): JSX.Element {
  const { data, isLoading } = useQuery<{ sites: { languages: { id: number; title: string }[] }[] }>(
    '{ sites { languages { id title } } }',
  );
  const sites = data?.sites ?? [];
  const titles = new Map(
    sites.flatMap((site) => site.languages.map(({ id, title }) => [`${id}`, title || t('Language {id}', { id })])),
  );
  // A number input that turned into a list would lose the focus.
  if (isLoading) titles.set(`${value}`, '…');
  return titles.size ? (
    <Choice label={t('Language')} value={`${value}`} options={[...titles]} onChange={(id) => onChange(Number(id))} />
  ) : (
    <Count label={t('Language')} value={value} onChange={(id) => onChange(id ?? 0)} />
  );
}

// One language of a page while it is edited: saving, conflicts, and adding or deleting the translation.

import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ApiError } from '../api';
import { useAction, useEvent } from '../hooks';
import { t } from '../i18n';
import { Ask, isDialogOpen } from '../ui/Dialog';
import { Empty, Problem } from '../ui/states';
import { titleOf } from './page';
import { FIELDS, type Field, type PageRecord, type Values } from './record';
import { differences, fitsKind, inputFor, newTranslation, valuesOf } from './record';
import { createTranslation, deleteTranslation, fetchLivePage, fetchRecords, updateRecord } from './recordApi';
import { RecordConflict } from './RecordConflict';
import { RecordFields } from './RecordFields';
import type { Drafts } from './useDrafts';
import { findMistake } from './validation';

interface Props {
  uid: number;
  language: number;
  languageName: string;
  /** The record in the default language. */
  original: PageRecord;
  /** Missing where the page is not translated. */
  record: PageRecord | undefined;
  drafts: Drafts;
  canWrite: boolean;
  onRecords: (records: PageRecord[]) => void;
}

/** Someone else has changed, added or deleted the record. */
const isOvertaken = (error: unknown): boolean =>
  error instanceof ApiError &&
  (error.code === 'STALE' || (error.field === 'language' && ['TAKEN', 'NOT_FOUND'].includes(error.code)));

const pick = (values: Values, fields: Field[]): Partial<Values> =>
  Object.fromEntries(fields.map((field) => [field, values[field]]));

export function RecordForm(props: Props): JSX.Element {
  const { uid, language, languageName, original, record, drafts, canWrite, onRecords } = props;
  const [dialog, setDialog] = useState<'conflict' | 'delete' | null>(null);
  const [isSaved, setSaved] = useState(false);
  const [storedSlug, setStoredSlug] = useState<string | null>(null);
  const form = useRef<HTMLFormElement>(null);
  const status = useRef<HTMLSpanElement>(null);
  const translateButton = useRef<HTMLButtonElement>(null);
  /** Where the focus goes if the action under way removes or disables the button that has it. */
  const nextFocus = useRef<'title' | 'status' | null>(null);
  const saving = useAction();
  const draft = drafts.find(uid, language);
  const stored = record ? valuesOf(record) : newTranslation(original);
  // If someone has deleted the translation meanwhile, its old values stay, and saving brings it back.
  const values = { ...(record ? stored : (draft?.base ?? stored)), ...draft?.typed };
  const theirFields = draft ? differences(draft.base, stored) : [];
  const clashes = theirFields.some((field) => draft?.typed[field] !== undefined && values[field] !== stored[field]);
  const mistake = findMistake(uid, stored, values);
  const faulty = FIELDS.find(
    (field) => saving.error instanceof ApiError && saving.error.field === field && fitsKind(field, values),
  );

  useEffect(() => form.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus(), [saving.error]);
  // The page was restored, so the complaint that it is deleted no longer holds.
  useEffect(() => void (canWrite && saving.error && saving.clear()), [canWrite]);
  useLayoutEffect(() => {
    if (!nextFocus.current || saving.isBusy || dialog) return;
    const target = nextFocus.current === 'title' ? form.current?.querySelector('input') : status.current;
    nextFocus.current = null;
    if (document.activeElement?.matches('body, :disabled')) (target ?? translateButton.current)?.focus();
  });
  useEvent<KeyboardEvent>('keydown', (event) => {
    if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (!isDialogOpen()) form.current?.requestSubmit();
  });

  function edit(part: Partial<Values>): void {
    setSaved(false);
    setStoredSlug(null);
    // Some mistakes are mended in another field than the one that shows them.
    if (faulty) saving.clear();
    drafts.update(uid, language, (old) => {
      const base = record ? { ...stored, ...(old && pick(old.base, Object.keys(old.typed) as Field[])) } : old?.base;
      const wanted = { ...values, ...old?.typed, ...part };
      const label = `${titleOf(original)} (${languageName})`;
      const typed = pick(wanted, differences(stored, wanted));
      // A new translation stays a draft even while its title is emptied.
      if (!record) typed.title = wanted.title;
      return { uid, language, label, base: base ?? stored, typed };
    });
  }

  function translate(): void {
    nextFocus.current = 'title';
    edit({ title: titleOf(original) });
  }

  function discard(): void {
    nextFocus.current = 'status';
    drafts.update(uid, language, () => undefined);
    saving.clear();
    setDialog(null);
  }

  async function save(): Promise<void> {
    nextFocus.current = 'status';
    if (mistake) throw mistake;
    const input = inputFor(stored, values);
    const inThisLanguage = (records: PageRecord[]): PageRecord | undefined =>
      records.find((other) => other.language === language);
    try {
      const records = await (record ? updateRecord(uid, record, input) : createTranslation(uid, language, input));
      const saved = inThisLanguage(records);
      // What was typed while the request was on its way is still unsaved.
      drafts.update(uid, language, (old) => {
        if (!old || !saved) return undefined;
        const typedSince = { ...values, ...old.typed };
        return { ...old, base: valuesOf(saved), typed: pick(typedSince, differences(values, typedSince)) };
      });
      onRecords(records);
      setSaved(true);
      setStoredSlug(saved && 'slug' in input && saved.slug !== values.slug ? saved.slug : null);
    } catch (error) {
      if (error instanceof ApiError && ['STALE', 'NOT_FOUND'].includes(error.code) && !(await fetchLivePage(uid))) {
        onRecords(await fetchRecords(uid));
        throw new Error(t('Someone else has deleted this page meanwhile. Restore it to save your changes.'), {
          cause: error,
        });
      }
      if (!isOvertaken(error)) throw error;
      const records = await fetchRecords(uid);
      onRecords(records);
      if (inThisLanguage(records)) return setDialog('conflict');
      throw new Error(
        t('Someone else has deleted this translation meanwhile. Create it again, or discard your changes.'),
        {
          cause: error,
        },
      );
    }
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    if (!draft || !canWrite || saving.isBusy) return;
    // A reload has brought the newer version, so the gateway would not refuse to overwrite it.
    if (record && clashes && !mistake) setDialog('conflict');
    else void saving.run(save);
  }

  async function remove(translation: PageRecord): Promise<void> {
    try {
      onRecords(await deleteTranslation(uid, translation));
      discard();
    } catch (error) {
      if (isOvertaken(error)) onRecords(await fetchRecords(uid));
      throw error;
    }
  }

  if (!record && !draft) {
    return (
      <Empty title={t('This page is not translated into {language}', { language: languageName })}>
        {canWrite && (
          <button ref={translateButton} onClick={translate}>
            {t('Translate it')}
          </button>
        )}
      </Empty>
    );
  }
  return (
    <>
      <form class="stack" ref={form} onSubmit={submit}>
        <RecordFields
          values={values}
          isTranslation={language !== 0}
          isNew={!record}
          hasSlug={original.slug !== null}
          isReadOnly={!canWrite}
          error={faulty && saving.error && { field: faulty, message: saving.error.message }}
          onChange={edit}
        />
        {(canWrite || draft) && (
          <div class="stack actions">
            {!faulty && <Problem error={saving.error} />}
            {storedSlug !== null && (
              <p class="notice" role="alert">
                {t(
                  'The address was saved as “{slug}”, not as typed. Addresses are cleaned, and numbered if they are taken.',
                  { slug: storedSlug },
                )}
              </p>
            )}
            <div class="row">
              {canWrite && record && language !== 0 && (
                <button type="button" onClick={() => setDialog('delete')}>
                  {t('Delete translation')}
                </button>
              )}
              <div class="row end grow">
                <span class={draft ? 'badge warning' : 'muted'} role="status" ref={status} tabIndex={-1}>
                  {draft ? t('Unsaved changes') : isSaved && t('Saved')}
                </span>
                <button type="button" disabled={!draft} onClick={discard}>
                  {t('Discard')}
                </button>
                <button class="primary" disabled={!draft || !canWrite || saving.isBusy}>
                  {record ? t('Save') : t('Create translation')}
                </button>
              </div>
            </div>
          </div>
        )}
      </form>
      {dialog === 'conflict' && draft && (
        <RecordConflict
          theirs={stored}
          theirFields={theirFields}
          typed={draft.typed}
          onKeepMine={() => (setDialog(null), void saving.run(save))}
          onTakeTheirs={discard}
          onClose={() => setDialog(null)}
        />
      )}
      {dialog === 'delete' && record && (
        <Ask
          title={t('Delete the translation “{title}”?', { title: titleOf(record) })}
          verb={t('Delete')}
          isDanger
          onSubmit={() => remove(record)}
          onClose={() => setDialog(null)}
        >
          <p>
            {t(
              'The page loses its properties in {language}. Its content and its other languages stay. You cannot undo this here.',
              { language: languageName },
            )}
          </p>
        </Ask>
      )}
    </>
  );
}

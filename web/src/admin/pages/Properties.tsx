// The properties of a page, one language at a time.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../i18n';
import { Ask } from '../ui/Dialog';
import { type Site, languageName } from './languages';
import type { Page } from './page';
import type { PageRecord } from './record';
import { RecordForm } from './RecordForm';
import type { Drafts } from './useDrafts';

export type PageWithRecords = Page & { site: Site | null; records: PageRecord[] };

interface Props {
  page: PageWithRecords;
  /** The one that was last picked, which this page may lack. */
  language: number;
  drafts: Drafts;
  canWrite: boolean;
  onLanguage: (language: number) => void;
  onChanged: () => void;
}

export function Properties({ page, language: picked, drafts, canWrite, onLanguage, onChanged }: Props): JSX.Element {
  const [isAdding, setAdding] = useState(false);
  // A mutation's answer stands in until the page is loaded again, so that the old values do not flash up.
  const [newer, setNewer] = useState<{ than: PageRecord[]; records: PageRecord[] } | null>(null);
  const records = newer?.than === page.records ? newer.records : page.records;
  const original = records.find((record) => record.language === 0);
  if (!original) return <></>;

  // Slugs and translations that can be edited both came with TYPO3 9.
  const canTranslate = canWrite && original.slug !== null;
  const ids = new Set([
    0,
    ...(page.site?.languages.map(({ languageId }) => languageId) ?? (canTranslate ? [picked] : [])),
    ...[...records, ...drafts.all.filter(({ uid }) => uid === page.uid)].map(({ language }) => language),
  ]);
  const language = ids.has(picked) ? picked : 0;
  const recordIn = (id: number): PageRecord | undefined => records.find((record) => record.language === id);

  function mark(id: number): string | undefined {
    if (drafts.find(page.uid, id)) return t('unsaved');
    return recordIn(id) ? (recordIn(id)?.hidden ? t('hidden') : undefined) : t('not translated');
  }

  return (
    <section class="stack divided" aria-label={t('Properties')}>
      <div class="row">
        <h3 class="grow">{t('Properties')}</h3>
        <div class="switch wrapping" role="group" aria-label={t('Language of the properties')}>
          {[...ids].map((id) => (
            <button key={id} aria-pressed={id === language} onClick={() => onLanguage(id)}>
              {languageName(page.site, id)} {mark(id) && <small>({mark(id)})</small>}
            </button>
          ))}
        </div>
        {!page.site && canTranslate && (
          <button class="quiet" onClick={() => setAdding(true)}>
            {t('+ Add language')}
          </button>
        )}
      </div>
      <RecordForm
        key={`${page.uid}-${language}`}
        uid={page.uid}
        language={language}
        languageName={languageName(page.site, language)}
        original={original}
        record={recordIn(language)}
        drafts={drafts}
        canWrite={language === 0 ? canWrite : canTranslate}
        onRecords={(records) => (setNewer({ than: page.records, records }), onChanged())}
      />
      {isAdding && (
        <Ask
          title={t('Add a language')}
          verb={t('Add')}
          onSubmit={async ({ id }) => onLanguage(Number(id))}
          onClose={() => setAdding(false)}
        >
          <p>{t("No site configuration names this page's languages. Give the number that TYPO3 uses, as in “L=1”.")}</p>
          <label class="field">
            {t('Language id')}
            <input name="id" type="number" min={1} max={2 ** 31 - 1} required />
          </label>
        </Ask>
      )}
    </section>
  );
}

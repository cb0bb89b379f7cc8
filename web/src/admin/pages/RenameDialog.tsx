// Asks for a page's titles, and shows someone else's before it overwrites them.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError } from '../api';
import { t } from '../i18n';
import { Ask } from '../ui/Dialog';
import { type Page, titleOf } from './page';
import { LABELS } from './record';
import { fetchLivePage } from './recordApi';

const TITLES = ['title', 'navTitle'] as const;
type Title = (typeof TITLES)[number];
export type Titles = Partial<Record<Title, string>>;

interface Props {
  page: Page;
  /** Gets the version that is overwritten, with its values of the fields that change. */
  onRename: (page: Page, titles: Titles, overwritten: Titles) => Promise<void>;
  onClose: () => void;
}

const stored = (page: Page, field: Title): string => page[field] ?? '';

export function RenameDialog({ page, onRename, onClose }: Props): JSX.Element {
  const [known, setKnown] = useState(page);
  const [typed, setTyped] = useState<Titles>({});

  async function rename(base: Page): Promise<void> {
    const fields = TITLES.filter((field) => (typed[field] ?? stored(base, field)) !== stored(base, field));
    if (!fields.length) return;
    try {
      await onRename(
        base,
        Object.fromEntries(fields.map((field) => [field, typed[field]])),
        Object.fromEntries(fields.map((field) => [field, stored(base, field)])),
      );
    } catch (error) {
      if (!(error instanceof ApiError) || error.code !== 'STALE') throw error;
      const newest = await fetchLivePage(page.uid);
      if (!newest) throw new Error(t('Someone else has deleted this page meanwhile.'), { cause: error });
      if (newest.version === base.version) throw error;
      setKnown(newest);
      const theirs = TITLES.filter((field) => stored(newest, field) !== stored(base, field));
      // They changed other properties, which renaming leaves alone.
      if (!theirs.length) return rename(newest);
      const values = theirs
        .map((field) => t('{field} is now “{value}”.', { field: LABELS[field], value: stored(newest, field) }))
        .join(' ');
      throw new Error(
        t('Someone else has saved meanwhile. {values} Rename again to save what stands above.', { values }),
        {
          cause: error,
        },
      );
    }
  }

  return (
    <Ask
      title={t('Rename “{title}”', { title: titleOf(page) })}
      verb={t('Rename')}
      onSubmit={() => rename(known)}
      onClose={onClose}
    >
      {TITLES.map((field) => (
        <label key={field} class="field">
          {LABELS[field]}
          <input
            value={typed[field] ?? stored(known, field)}
            required={field === 'title'}
            autocomplete="off"
            onFocus={(event) => event.currentTarget.select()}
            onInput={(event) => setTyped({ ...typed, [field]: event.currentTarget.value })}
          />
        </label>
      ))}
      <p class={known.navTitle ? 'notice' : 'muted'}>
        {known.navTitle
          ? t('Menus show “{title}”, not the title. Change that too, or empty it so that they show the title.', {
              title: known.navTitle,
            })
          : t('While that is empty, menus show the title.')}
      </p>
    </Ask>
  );
}

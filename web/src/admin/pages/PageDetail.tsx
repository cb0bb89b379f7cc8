// One page: what can be done with it, why it is in a menu or not, and its properties.

import type { ComponentChildren, JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { useQuery } from '../hooks';
import { t } from '../i18n';
import { Empty, When } from '../ui/states';
import type { Command, Editing } from './editing';
import { Explanation } from './Explanation';
import { SITE } from './languages';
import { Marks, PAGE, type Page, titleOf } from './page';
import type { PageWithRecords } from './Properties';
import { RECORDS } from './record';

interface Detail {
  page: (PageWithRecords & { url: string | null; rootline: { uid: number; title: string }[] }) | null;
}

const DETAIL = `query($uid: Int!) {
  page(uid: $uid, includeInvisible: true) { ${PAGE} url rootline { uid title } ${SITE} ${RECORDS} }
}`;

interface Props {
  uid: number;
  /** Counts the changes to the tree. */
  changes: number;
  /** The one that was last picked, for the explanation and the properties alike. */
  language: number;
  onLanguage: (language: number) => void;
  editing: Editing | undefined;
  onSelect: (uid: number) => void;
  /** The properties panel. */
  children: (page: PageWithRecords) => ComponentChildren;
}

function hasLanguage({ site, records }: PageWithRecords, id: number): boolean {
  return (
    !site ||
    site.languages.some(({ languageId }) => languageId === id) ||
    records.some(({ language }) => language === id)
  );
}

export function PageDetail({ uid, changes, language, onLanguage, editing, onSelect, children }: Props): JSX.Element {
  const loaded = useQuery<Detail>(DETAIL, { uid }, 60);
  useEffect(() => void (changes && loaded.reload()), [changes]);

  function buttons(page: Page): JSX.Element {
    const commands: [Command, string][] = page.deleted
      ? [['restore', t('Restore')]]
      : [
          ['create', t('New subpage')],
          ['rename', t('Rename')],
          ['hide', page.hidden ? t('Show') : t('Hide')],
          ['move', t('Move')],
          ['delete', t('Delete')],
        ];
    return (
      <div class="row" role="group" aria-label={t('The page in all languages')}>
        {commands.map(([command, label]) => (
          <button key={command} onClick={() => editing?.start(command, page)}>
            {label}
          </button>
        ))}
        {!page.deleted && (
          <small class="muted">
            {t(
              'Hide, Show, Move and Delete act on the page in all languages, as do their keys. Rename changes the default language.',
            )}
          </small>
        )}
      </div>
    );
  }

  return (
    <When loaded={loaded}>
      {({ page }) =>
        page ? (
          <div class="stack" aria-busy={loaded.isLoading}>
            <div>
              <p class="muted">{page.rootline.slice(0, -1).map(titleOf).join(' › ') || t('Top of the site')}</p>
              <div class="row">
                <h2 class="large">{titleOf(page)}</h2>
                <Marks page={page} />
              </div>
            </div>
            {editing ? (
              buttons(page)
            ) : (
              <p class="muted">{t('Start the gateway with --allow-page-writes to edit pages here.')}</p>
            )}
            <dl class="facts">
              <dt>{t('Uid')}</dt>
              <dd>{page.uid}</dd>
              <dt>URL</dt>
              <dd>{page.url ?? t('None')}</dd>
              {page.navTitle && (
                <>
                  <dt>{t('In menus')}</dt>
                  <dd>{page.navTitle}</dd>
                </>
              )}
            </dl>
            <Explanation
              uid={uid}
              changes={changes}
              language={hasLanguage(page, language) ? language : 0}
              onLanguage={onLanguage}
              onSelect={onSelect}
            />
            {children(page)}
          </div>
        ) : (
          <Empty title={t('Page {uid} does not exist', { uid })} />
        )
      }
    </When>
  );
}

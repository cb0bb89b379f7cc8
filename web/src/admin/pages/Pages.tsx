import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { request } from '../api';
import { useQuery } from '../hooks';
import { t } from '../i18n';
import { Check } from '../ui/inputs';
import { Empty, Loading, Problem } from '../ui/states';
import { useEditing } from './editing';
import { PageDetail } from './PageDetail';
import { Properties } from './Properties';
import { type Found, SearchResults } from './SearchResults';
import { TreeView } from './TreeView';
import { useDrafts } from './useDrafts';
import { useTree } from './useTree';

export function Pages(): JSX.Element {
  const [search, setSearch] = useState('');
  const [wantsFirst, setWantsFirst] = useState(false);
  const detail = useRef<HTMLElement>(null);
  const [withDeleted, setWithDeleted] = useState(false);
  const [selected, setSelected] = useState<number | null>(null);
  const [changes, setChanges] = useState(0);
  const [language, setLanguage] = useState(0);
  const drafts = useDrafts();
  const tree = useTree(withDeleted);
  const canWrite = useQuery<{ gateway: { allowsPageWrites: boolean } }>('{ gateway { allowsPageWrites } }').data
    ?.gateway.allowsPageWrites;
  const editing = useEditing(tree.rows ?? [], async (select, open) => {
    // The page may have moved into a branch that is closed.
    const query = 'query($open: Int!) { page(uid: $open, includeInvisible: true) { rootline { uid } } }';
    const { page } = await request<{ page: Pick<Found, 'rootline'> | null }>(query, { open });
    await tree.refresh([open, ...(page?.rootline ?? []).map(({ uid }) => uid)]);
    setSelected(select || null);
    setChanges((count) => count + 1);
  });

  function propertiesChanged(): void {
    editing.forget();
    void tree.refresh();
    setChanges((count) => count + 1);
  }

  function reveal({ uid, rootline }: Found, matchedLanguage: number): void {
    void tree.setOpen(
      rootline.slice(0, -1).map((ancestor) => ancestor.uid),
      true,
    );
    setSelected(uid);
    setLanguage(matchedLanguage);
    setSearch('');
    // Not the tree, where typing on would hide or move the page.
    detail.current?.focus();
  }

  const elsewhere = drafts.all.filter(({ uid }) => uid !== selected);
  return (
    <main class="work">
      <div class="row heading">
        <h1>{t('Pages')}</h1>
        {editing.notice}
      </div>
      {editing.view}
      <div class="panes pages">
        <section class="pane" aria-label={t('Tree')}>
          <div class="bar">
            <input
              class="grow"
              type="search"
              aria-label={t('Search pages')}
              placeholder={t('Search by title, address or uid')}
              value={search}
              onInput={(event) => (setSearch(event.currentTarget.value), setWantsFirst(false))}
              onKeyDown={(event) => event.key === 'Enter' && !event.isComposing && setWantsFirst(true)}
            />
            <Check label={t('Show deleted')} value={withDeleted} onChange={setWithDeleted} />
          </div>
          <Problem error={tree.error} retry={() => tree.refresh()} />
          {search.trim() ? (
            <SearchResults search={search.trim()} picksFirst={wantsFirst} onPick={reveal} />
          ) : tree.rows?.length ? (
            <TreeView
              tree={tree}
              rows={tree.rows}
              selected={selected}
              unsaved={drafts.all.map(({ uid }) => uid)}
              onSelect={setSelected}
              editing={canWrite ? editing : undefined}
            />
          ) : tree.rows ? (
            <Empty title={t('This database has no pages')} />
          ) : (
            !tree.error && <Loading />
          )}
          {canWrite && (
            <p class="keys muted">
              <kbd>N</kbd> {t('new')} <kbd>F2</kbd> {t('rename')} <kbd>H</kbd> {t('hide')} <kbd>M</kbd> {t('move')}{' '}
              <kbd>{t('Del')}</kbd> {t('delete')} <kbd>Alt</kbd>
              {t('+arrows or drag to reorder')} <kbd>{t('Ctrl-Z')}</kbd> {t('undo')}
            </p>
          )}
        </section>
        <section class="pane padded" aria-label={t('Selected page')} ref={detail} tabIndex={-1}>
          {elsewhere.length > 0 && (
            <p class="notice unsaved">
              {t('Not saved yet:')}
              {elsewhere.map(({ uid, language, label }) => (
                <button key={`${uid}-${language}`} onClick={() => (setSelected(uid), setLanguage(language))}>
                  {label}
                </button>
              ))}
            </p>
          )}
          {selected === null ? (
            <Empty title={t('No page is selected')}>
              <p>{t('Pick one to see its properties, and why it is in a menu or not.')}</p>
            </Empty>
          ) : (
            <PageDetail
              uid={selected}
              changes={changes}
              language={language}
              onLanguage={setLanguage}
              editing={canWrite ? editing : undefined}
              onSelect={setSelected}
            >
              {(page) => (
                <Properties
                  page={page}
                  language={language}
                  drafts={drafts}
                  canWrite={!!canWrite && !page.deleted}
                  onLanguage={setLanguage}
                  onChanged={propertiesChanged}
                />
              )}
            </PageDetail>
          )}
        </section>
      </div>
    </main>
  );
}

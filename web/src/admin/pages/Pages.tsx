import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { request } from '../api';
import { useQuery } from '../hooks';
import { Check } from '../ui/inputs';
import { Empty, Loading, Problem, When } from '../ui/states';
import { useEditing } from './editing';
import { Marks, PAGE, type Page, titleOf } from './page';
import { PageDetail } from './PageDetail';
import { uidIn } from './pickers';
import { TreeView } from './TreeView';
import { useTree } from './useTree';

type Found = Page & { rootline: { uid: number }[] };

const SEARCH = `query($search: String, $uid: Int!) {
  page(uid: $uid, includeInvisible: true) { ...found }
  pages(search: $search, first: 50, includeInvisible: true) { nodes { ...found } pageInfo { hasNextPage } }
} fragment found on Page { ${PAGE} rootline { uid } }`;

function Results({ search, onPick }: { search: string; onPick: (page: Found) => void }): JSX.Element {
  type Answer = { page: Found | null; pages: { nodes: Found[]; pageInfo: { hasNextPage: boolean } } };
  const loaded = useQuery<Answer>(SEARCH, { search, uid: uidIn(search) ?? 0 }, 200);
  return (
    <When loaded={loaded}>
      {({ page, pages: { nodes, pageInfo } }) => (
        <div class="items results">
          {[...(page ? [page] : []), ...nodes.filter(({ uid }) => uid !== page?.uid)].map((found) => (
            <button key={found.uid} onClick={() => onPick(found)}>
              {titleOf(found)} <small>{found.uid}</small> <Marks page={found} />
            </button>
          ))}
          {!page && nodes.length === 0 && <Empty title="No page has this in its title" />}
          {pageInfo.hasNextPage && <p class="muted">There are more. Type on to narrow them down.</p>}
        </div>
      )}
    </When>
  );
}

export function Pages(): JSX.Element {
  const [search, setSearch] = useState('');
  const [withDeleted, setWithDeleted] = useState(false);
  const [selected, setSelected] = useState<number | null>(null);
  const [changes, setChanges] = useState(0);
  const tree = useTree(withDeleted);
  const canWrite = useQuery<{ gateway: { allowsPageWrites: boolean } }>('{ gateway { allowsPageWrites } }').data
    ?.gateway.allowsPageWrites;
  const editing = useEditing(async (select, open) => {
    // The page may have moved into a branch that is closed.
    const query = 'query($open: Int!) { page(uid: $open, includeInvisible: true) { rootline { uid } } }';
    const { page } = await request<{ page: Pick<Found, 'rootline'> | null }>(query, { open });
    await tree.refresh([open, ...(page?.rootline ?? []).map(({ uid }) => uid)]);
    setSelected(select || null);
    setChanges((count) => count + 1);
  });

  function reveal({ uid, rootline }: Found): void {
    void tree.setOpen(
      rootline.slice(0, -1).map((ancestor) => ancestor.uid),
      true,
    );
    setSelected(uid);
    setSearch('');
  }

  return (
    <main class="work">
      <h1>Pages</h1>
      {editing.view}
      <div class="panes">
        <section class="pane" aria-label="Tree">
          <div class="bar">
            <input
              class="grow"
              type="search"
              aria-label="Search pages"
              placeholder="Search by title or uid"
              value={search}
              onInput={(event) => setSearch(event.currentTarget.value)}
            />
            <Check label="Show deleted" value={withDeleted} onChange={setWithDeleted} />
          </div>
          <Problem error={tree.error} retry={() => tree.refresh()} />
          {search.trim() ? (
            <Results search={search} onPick={reveal} />
          ) : tree.rows?.length ? (
            <TreeView
              tree={tree}
              rows={tree.rows}
              selected={selected}
              onSelect={setSelected}
              editing={canWrite ? editing : undefined}
            />
          ) : tree.rows ? (
            <Empty title="This database has no pages" />
          ) : (
            !tree.error && <Loading />
          )}
          {canWrite && (
            <p class="keys muted">
              <kbd>N</kbd> new <kbd>F2</kbd> rename <kbd>H</kbd> hide <kbd>M</kbd> move <kbd>Del</kbd> delete{' '}
              <kbd>Alt</kbd>+arrows or drag to reorder
            </p>
          )}
        </section>
        <section class="pane padded" aria-label="Selected page">
          {selected === null ? (
            <Empty title="No page is selected">
              <p>Pick one to see why it is in a menu or not.</p>
            </Empty>
          ) : (
            <PageDetail
              uid={selected}
              changes={changes}
              editing={canWrite ? editing : undefined}
              onSelect={setSelected}
            />
          )}
        </section>
      </div>
    </main>
  );
}

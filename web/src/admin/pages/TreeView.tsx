// The page tree, for keyboard and mouse.

import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { locale, t } from '../i18n';
import type { Command, Editing } from './editing';
import { Marks, type Page, titleOf } from './page';
import type { Row, Tree } from './useTree';

interface Props {
  tree: Tree;
  rows: Row[];
  selected: number | null;
  /** The pages with properties that are not saved. */
  unsaved: number[];
  onSelect: (uid: number) => void;
  /** Missing where pages cannot be written. */
  editing: Editing | undefined;
}

type Zone = 'before' | 'into' | 'after';

const COMMAND_KEYS: Record<string, Command> = { n: 'create', F2: 'rename', h: 'hide', m: 'move', Delete: 'delete' };

/** Where Alt and an arrow key take a page: its new parent, and the sibling to follow. */
function nudged(
  key: string,
  { page, siblings }: Row,
  parent: Row | undefined,
): [number, number | undefined] | undefined {
  const index = siblings.indexOf(page);
  const [previous, next] = [siblings[index - 1], siblings[index + 1]];
  if (key === 'ArrowUp') return previous && [page.pid, siblings[index - 2]?.uid];
  if (key === 'ArrowDown') return next && [page.pid, next.uid];
  if (key === 'ArrowRight') return previous && [previous.uid, undefined];
  return key === 'ArrowLeft' ? parent && [parent.page.pid, parent.page.uid] : undefined;
}

function zoneOf(event: DragEvent): Zone {
  const { top, height } = (event.currentTarget as HTMLElement).getBoundingClientRect();
  const share = (event.clientY - top) / height;
  return share < 0.25 ? 'before' : share > 0.75 ? 'after' : 'into';
}

export function TreeView({ tree, rows, selected, unsaved, onSelect, editing }: Props): JSX.Element {
  const list = useRef<HTMLUListElement>(null);
  const [dragged, hadFocus] = [useRef<Page | null>(null), useRef(false)];
  const [target, setTarget] = useState<{ key: string; zone: Zone } | null>(null);
  const current = rows.find((row) => row.key === `${selected}`) ?? rows[0];
  const elementOf = (row?: Row): HTMLElement | null | undefined =>
    list.current?.querySelector(`[data-key="${row?.key}"]`);

  // A page that moves gets a new place in the document, and would lose the focus with its old one.
  useEffect(() => {
    if (hadFocus.current && document.activeElement === document.body) elementOf(current)?.focus();
  });
  useEffect(() => elementOf(current)?.scrollIntoView({ block: 'nearest' }), [current?.key]);

  const toggle = (row: Row): unknown =>
    row.more ? tree.loadMore(row.page.pid) : tree.setOpen([row.page.uid], !row.isOpen);

  function press(event: KeyboardEvent, row: Row, index: number): void {
    const { key } = event;
    const parent = rows.find((other) => other.key === `${row.page.pid}`);
    const command = !row.more && !event.ctrlKey && !event.metaKey && editing && COMMAND_KEYS[key];
    const neighbours: Record<string, Row | undefined> = {
      ArrowDown: rows[index + 1],
      ArrowUp: rows[index - 1],
      ArrowRight: row.isOpen ? rows[index + 1] : undefined,
      ArrowLeft: parent,
      Home: rows[0],
      End: rows.at(-1),
    };
    const canOpen = !row.more && !row.isOpen && row.page.subpages.totalCount > 0;
    if (event.altKey) {
      if (!editing || row.more || !key.startsWith('Arrow')) return;
      const place = nudged(key, row, parent);
      if (place) editing.move(row.page, ...place);
    } else if (command) editing.start(command, row.page);
    else if (key === 'Enter' || (key === 'ArrowRight' && canOpen) || (key === 'ArrowLeft' && row.isOpen)) toggle(row);
    else if (key in neighbours) elementOf(neighbours[key])?.focus();
    else return;
    event.preventDefault();
  }

  function drop(event: DragEvent, { page, siblings }: Row): void {
    event.preventDefault();
    const [moved, zone] = [dragged.current, zoneOf(event)];
    if (!moved || moved.uid === page.uid) return;
    const others = siblings.filter((sibling) => sibling.uid !== moved.uid);
    if (zone === 'into') editing?.move(moved, page.uid, undefined);
    else editing?.move(moved, page.pid, zone === 'after' ? page.uid : others[others.indexOf(page) - 1]?.uid);
  }

  function dragOver(event: DragEvent, { key, more }: Row): void {
    if (!dragged.current || more) return;
    event.preventDefault();
    if (target?.key !== key || target.zone !== zoneOf(event)) setTarget({ key, zone: zoneOf(event) });
  }

  return (
    <ul
      class="tree"
      role="tree"
      aria-label={t('Page tree')}
      ref={list}
      onFocusOut={(event) => (hadFocus.current = !event.relatedTarget)}
    >
      {rows.map((row, index) => {
        const { key, page, more } = row;
        const hasBranch = !more && page.subpages.totalCount > 0;
        return (
          <li
            key={key}
            data-key={key}
            data-drop={target?.key === key ? target.zone : undefined}
            role="treeitem"
            aria-level={row.level}
            aria-setsize={row.total}
            aria-posinset={row.siblings.indexOf(page) + (more ? 2 : 1)}
            aria-expanded={hasBranch ? row.isOpen : undefined}
            aria-selected={key === `${selected}`}
            tabIndex={row === current ? 0 : -1}
            style={{ '--level': row.level }}
            draggable={!!editing && !more}
            onFocus={() => ((hadFocus.current = true), more || onSelect(page.uid))}
            onClick={() => more && toggle(row)}
            onDblClick={() => hasBranch && toggle(row)}
            onKeyDown={(event) => press(event, row, index)}
            onDragStart={() => (dragged.current = page)}
            onDragOver={(event) => dragOver(event, row)}
            onDrop={(event) => drop(event, row)}
            onDragEnd={() => ((dragged.current = null), setTarget(null))}
          >
            <span class="twisty" aria-hidden="true" onClick={() => hasBranch && toggle(row)} />
            {more ? (
              <span class="more">{t('Show more ({count} left)', { count: more.toLocaleString(locale) })}</span>
            ) : (
              <>
                <span class="title">{titleOf(page)}</span> <Marks page={page} />
                {unsaved.includes(page.uid) && <span class="badge warning">{t('unsaved')}</span>}
              </>
            )}
          </li>
        );
      })}
    </ul>
  );
}

// The pages and documents of a form, with the sections and elements of the one that is open.

import type { JSX } from 'preact';
import { useId, useLayoutEffect, useState } from 'preact/hooks';
import { t } from '../i18n';
import { Menu } from '../ui/Menu';
import { type YamlMap, has, isWithin } from '../yaml/values';
import { type Commands, handleKey, isMovable } from './commands';
import { useDesigner } from './context';
import { titleOf, typeName } from './model/elements';
import type { Place } from './model/layout';
import { addDocument } from './model/outputs';
import { addPage } from './model/pages';
import { move, reorderPage } from './model/parts';
import { type Part, childrenOf, isFiller, isRow, pagesOf } from './model/structure';
import { FindingMark } from './FindingList';

interface Item extends Part {
  level: number;
}

/** A row is left out: its elements stand in its place. */
function itemsIn(parent: Part, level: number): Item[] {
  return childrenOf(parent).flatMap((part) => {
    if (part.kind === 'group' && isRow(part.node)) return itemsIn(part, level);
    return isFiller(part.node) ? [] : [{ ...part, level }, ...itemsIn(part, level + 1)];
  });
}

function placeAt(event: DragEvent, dragged: Part, target: Part): Place | undefined {
  const { top, height } = (event.currentTarget as Element).getBoundingClientRect();
  const share = (event.clientY - top) / height;
  const { path, kind } = target;
  if (dragged.kind === 'page') return kind === 'page' ? { path, side: share < 0.5 ? 'above' : 'below' } : undefined;
  if (kind === 'form' || isWithin(path, dragged.path)) return;
  if (kind === 'element') return { path, side: share < 0.5 ? 'rowAbove' : 'rowBelow' };
  return { path, side: kind === 'group' && share < 0.35 ? 'above' : 'inside' };
}

interface Props {
  commands: Commands;
  onCreate: (make: (form: YamlMap) => YamlMap) => void;
}

export function FormTree({ commands, onCreate }: Props): JSX.Element {
  const designer = useDesigner();
  const { form, page, selected, findings, environment, capabilities } = designer;
  const [drag, setDrag] = useState<{ part: Part; place?: Place }>();
  const id = useId();
  const items: Item[] = [
    { node: form, path: '', kind: 'form', level: 1 },
    ...pagesOf(form).flatMap((part) => [{ ...part, level: 1 }, ...(part.path === page ? itemsIn(part, 2) : [])]),
  ];
  const itemFor = (path: string): Item | undefined => items.findLast((item) => isWithin(path, item.path));
  const current = itemFor(selected.path);
  const marks = new Map(findings.toReversed().map(({ path, isError }) => [itemFor(path), isError]));
  const currentId = `${id}-${current?.path}`;
  useLayoutEffect(() => {
    // On a narrow screen the whole page would scroll, away from the canvas.
    if (matchMedia('(width >= 900px)').matches)
      document.getElementById(currentId)?.scrollIntoView({ block: 'nearest' });
  }, [currentId]);

  function drop(): void {
    const { part, place } = drag ?? {};
    setDrag(undefined);
    if (!part || !place) return;
    const [from = 0, to = 0] = [part, place].map(({ path }) => Number(path.split('.')[1]));
    const index = to + Number(place.side === 'below') - Number(from < to + Number(place.side === 'below'));
    designer.edit((draft) =>
      part.kind === 'page'
        ? reorderPage(draft, environment, part.path, index)
        : move(draft, environment, part.path, place),
    );
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter') {
      return handleKey(
        event,
        designer,
        commands,
        items.map(({ path }) => path),
      );
    }
    event.preventDefault();
    document.querySelector<HTMLElement>('.inspector .settings :is(input, select, textarea, button)')?.focus();
  }

  function dragOver(event: DragEvent, item: Item): void {
    const place = drag && placeAt(event, drag.part, item);
    if (place) event.preventDefault();
    if (drag && JSON.stringify(place) !== JSON.stringify(drag.place)) setDrag({ ...drag, place });
  }

  const dropSide = {
    above: 'before',
    rowAbove: 'before',
    below: 'after',
    rowBelow: 'after',
    inside: 'into',
    left: '',
    right: '',
  };
  return (
    <section class="pane outline" aria-label={t('Form tree')}>
      <ul
        class="tree"
        role="tree"
        tabIndex={0}
        aria-label={t('Form tree')}
        aria-activedescendant={currentId}
        onKeyDown={onKeyDown}
      >
        {items.map((item) => (
          <li
            key={item.path}
            id={`${id}-${item.path}`}
            role="treeitem"
            class={item.kind}
            style={{ '--level': item.level }}
            aria-level={item.level}
            aria-selected={item === current}
            data-page={item.kind === 'page' ? item.path : undefined}
            data-drop={drag?.place?.path === item.path ? dropSide[drag.place.side] : undefined}
            draggable={item.kind === 'page' || isMovable(item)}
            onClick={() => designer.select(item.path)}
            onDragStart={() => setDrag({ part: item })}
            onDragOver={(event) => dragOver(event, item)}
            onDrop={(event) => (event.preventDefault(), drop())}
            onDragEnd={() => setDrag(undefined)}
          >
            {item.kind === 'page' && <span class="number">{Number(item.path.split('.')[1]) + 1}</span>}
            <span class="title">{item.kind === 'form' ? t('Form settings') : titleOf(item)}</span>
            {item.kind === 'outputPage' && <small>{typeName(item).replace(/.*\((.*)\)/, '$1')}</small>}
            {has(item.node, 'condition') && <span class="badge">{t('if')}</span>}
            {marks.has(item) && <FindingMark isError={!!marks.get(item)} />}
          </li>
        ))}
      </ul>
      <div class="bar bottom">
        <Menu
          label={t('Add a page')}
          opens="up"
          items={[
            {
              label: t('Questions'),
              help: t('With Back and Next'),
              onPick: () => onCreate((draft) => addPage(draft, 'questions', page)),
            },
            {
              label: t('Summary'),
              help: t('To check the answers'),
              onPick: () => onCreate((draft) => addPage(draft, 'summary', page)),
            },
            {
              label: t('Thank-you page'),
              help: t('After sending'),
              onPick: () => onCreate((draft) => addPage(draft, 'end', page)),
            },
            {
              label: t('Document'),
              help: t('For a download or an e-mail'),
              onPick: () => onCreate((draft) => addDocument(draft, capabilities.canMakePdf ? 'pdf' : 'html')),
            },
          ]}
        />
      </div>
    </section>
  );
}

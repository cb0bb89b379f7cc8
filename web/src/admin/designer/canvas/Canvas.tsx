// The real page in a frame. A layer above it has a box for each part, which takes the clicks and the keys.

import type { JSX } from 'preact';
import { useCallback, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { t } from '../../i18n';
import { StaticFrame } from '../../ui/StaticFrame';
import { Loading } from '../../ui/states';
import { isWithin } from '../../yaml/values';
import { type Commands, duplicateSelection, handleKey, isMovable, placeAfterSelection } from '../commands';
import { type Rendering, useDesigner } from '../context';
import { titleOf, typeName } from '../model/elements';
import { move } from '../model/parts';
import { type Box, type Layout, type Rect, contains, measure } from './boxes';
import { decorate } from './decorate';
import { TextEditor } from './TextEditor';
import { type TextTarget, mainText } from './texts';
import { useDrag } from './useDrag';

const TEXT_MARGIN = 4;

const placed = ({ left, top, width, height }: Rect): Record<string, string> => ({
  left: `${left}px`,
  top: `${top}px`,
  width: `${width}px`,
  height: `${height}px`,
});

interface Props {
  commands: Commands;
  editing: TextTarget | undefined;
  onEdit: (target: TextTarget | undefined) => void;
}

export function Canvas({ commands, editing, onEdit }: Props): JSX.Element {
  const designer = useDesigner();
  const { rendering, selected, page, fields, findings, environment } = designer;
  const [layout, setLayout] = useState<Layout & { of?: Rendering }>({ boxes: [], rows: new Map() });
  const [surface, id] = [useRef<HTMLDivElement>(null), useId()];
  // The last page that could be drawn stays while the YAML has an error.
  const drawn = useRef<Rendering | undefined>(undefined);
  if (rendering?.html) drawn.current = rendering;
  const shown = drawn.current;
  const isUnreadable = rendering?.html === null || !designer.document.root;
  const { drag, press, hasDragged } = useDrag(surface, layout, (part, place) =>
    designer.edit((form) => move(form, environment, part.path, place)),
  );
  const addNotes = useCallback(
    (root: HTMLElement) => shown && decorate(root, shown.document, shown.page, fields, findings),
    [shown],
  );
  const boxAt = (path: string): Box | undefined =>
    layout.boxes.findLast(({ part }) => (part.path ? isWithin(path, part.path) : !path));
  const current = boxAt(selected.path);
  const currentId = current && `${id}-${current.part.path}`;
  const isCurrent = layout.of?.document === designer.document && layout.of.page === page;
  const scrolledTo = useRef('');
  useLayoutEffect(() => {
    if (!isCurrent || !currentId || scrolledTo.current === currentId) return;
    scrolledTo.current = currentId;
    document.getElementById(currentId)?.scrollIntoView({ block: 'nearest' });
  }, [currentId, isCurrent]);

  function textAt({ clientX, clientY }: MouseEvent, { part, texts }: Box): TextTarget | undefined {
    const { left = 0, top = 0 } = surface.current?.getBoundingClientRect() ?? {};
    const spot = texts().find(({ rect }) => contains(rect, clientX - left, clientY - top, TEXT_MARGIN));
    return spot && !designer.document.isShared(part.path) ? { path: spot.path, key: spot.key } : undefined;
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' && event.key !== 'F2') {
      return handleKey(
        event,
        designer,
        commands,
        layout.boxes.map(({ part }) => part.path),
      );
    }
    event.preventDefault();
    if (selected.kind !== 'instance' && !designer.document.isShared(selected.path)) onEdit(mainText(selected));
  }

  const editedBox = editing && layout.boxes.find(({ part }) => part.path === editing.path);
  const spots = editedBox?.texts() ?? [];
  const spotIndex = spots.findIndex(({ key }) => key === editing?.key);
  function endEditing({ step, hasFocus }: { step?: number; hasFocus: boolean }): void {
    const next = step ? spots[spotIndex + step] : undefined;
    if (hasFocus && !next) surface.current?.focus({ preventScroll: true });
    onEdit(next && { path: next.path, key: next.key });
  }

  return (
    <section class="pane" aria-label={t('Canvas')} aria-busy={!isCurrent && !isUnreadable}>
      {isUnreadable && (
        <div class="notice error" role="alert">
          {t('The YAML has an error. Mend that first, or undo.')}
          <button onClick={() => designer.show('', 'yaml')}>{t('Open the YAML')}</button>
        </div>
      )}
      <div class="canvas">
        {!shown?.html && !isUnreadable && <Loading />}
        {shown?.html && (
          <div class={drag ? 'sheet dragging' : 'sheet'} inert={isUnreadable}>
            <StaticFrame
              title={t('The page as a visitor sees it')}
              html={shown.html}
              isInert
              decorate={addNotes}
              onLayout={(root) =>
                setLayout({ ...measure(root, shown.document.root ?? new Map(), shown.page), of: shown })
              }
            />
            <div
              class="surface"
              ref={surface}
              role="listbox"
              tabIndex={0}
              aria-label={t('Parts of the page')}
              aria-activedescendant={currentId}
              aria-describedby={`${id}-keys`}
              onKeyDown={onKeyDown}
              onClick={({ target }) => target === surface.current && !hasDragged() && designer.select(page)}
              onPointerDown={(event) => event.target === surface.current && press(event, { ...selected, kind: 'page' })}
            >
              {layout.boxes.map((box) => (
                <div
                  key={box.part.path}
                  id={`${id}-${box.part.path}`}
                  role="option"
                  class={`part ${box.part.kind} ${drag?.part.path === box.part.path ? 'dragged' : ''}`}
                  style={placed(box.rect)}
                  aria-label={`${titleOf(box.part)}, ${typeName(box.part)}`}
                  aria-selected={box === current}
                  onPointerDown={(event) => press(event, box.part)}
                  onPointerMove={(event) => event.currentTarget.toggleAttribute('data-over-text', !!textAt(event, box))}
                  onClick={(event) => hasDragged() || (designer.select(box.part.path), onEdit(textAt(event, box)))}
                />
              ))}
            </div>
            {drag?.line && <div class="drop-line" style={placed(drag.line)} />}
            {current && isMovable(current.part) && !drag && (
              <div class="handles" style={placed(current.rect)}>
                <div class="tools">
                  <span
                    class="grip"
                    title={t('Drag to move')}
                    onPointerDown={(event) => (event.preventDefault(), press(event, current.part))}
                  />
                  <button tabIndex={-1} onClick={() => duplicateSelection(designer)}>
                    {t('Duplicate')}
                  </button>
                  <button tabIndex={-1} onClick={() => commands.remove(current.part)}>
                    {t('Delete')}
                  </button>
                </div>
                <button
                  class="plus"
                  tabIndex={-1}
                  aria-label={t('Add here')}
                  title={t('Add here')}
                  onClick={() => commands.insert(placeAfterSelection(designer))}
                >
                  +
                </button>
              </div>
            )}
            {editing && editing.path === selected.path && (
              <TextEditor
                key={`${editing.path} ${editing.key}`}
                target={editing}
                box={editedBox}
                spot={spots[spotIndex]}
                fallbackTop={surface.current?.closest('.canvas')?.scrollTop || 80}
                onDone={endEditing}
              />
            )}
          </div>
        )}
      </div>
      <div class="bar bottom">
        <button disabled={isUnreadable} onClick={() => commands.insert({ path: page, side: 'inside' })}>
          + {t('Add to this page')}
        </button>
        <p class="keys muted" id={`${id}-keys`}>
          <kbd>/</kbd> {t('add')} <kbd>Enter</kbd> {t('edit the text')} <kbd>Alt</kbd>+<kbd>↑↓←→</kbd> {t('move')}{' '}
          <kbd>{t('Del')}</kbd> {t('delete')}
        </p>
      </div>
    </section>
  );
}

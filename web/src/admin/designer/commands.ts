// What can be done to the selected part, from the tree, the canvas and the inspector alike.

import { t } from '../i18n';
import { EditError } from '../yaml/document';
import type { Designer } from './context';
import type { Place } from './model/layout';
import { duplicate, move, placeTowards, reorderPage } from './model/parts';
import { type Part, isButtonRow, partAround } from './model/structure';
import { parentOf } from '../yaml/values';

export type Direction = 'up' | 'down' | 'left' | 'right';

/** These open a dialog, or the editor on the canvas. */
export interface Commands {
  insert: (place: Place) => void;
  remove: (part: Part) => void;
  announce: (text: string) => void;
}

const ARROWS: Record<string, Direction> = { ArrowUp: 'up', ArrowDown: 'down', ArrowLeft: 'left', ArrowRight: 'right' };

export const isMovable = ({ kind }: Part): boolean => kind === 'element' || kind === 'group';

/** Where a new part goes if no place is picked. */
export function placeAfterSelection({ form, selected, page }: Designer): Place {
  if (!isMovable(selected)) return { path: page, side: 'inside' };
  if (selected.kind === 'group') return { path: selected.path, side: 'below' };
  const isAmongButtons = isButtonRow(partAround(form, parentOf(selected.path)).node);
  return { path: selected.path, side: isAmongButtons ? 'rowAbove' : 'rowBelow' };
}

export function moveSelection({ edit, environment, selected }: Designer, direction: Direction): boolean {
  const { path, kind } = selected;
  const step = { up: -1, down: 1, left: 0, right: 0 }[direction];
  return edit((form) => {
    if (kind === 'page') return reorderPage(form, environment, path, Number(path.split('.')[1]) + step);
    const place = isMovable(selected) ? placeTowards(form, path, direction) : undefined;
    if (!place) throw new EditError(t('It cannot move further in this direction.'));
    return move(form, environment, path, place);
  });
}

export function duplicateSelection({ edit, environment, selected }: Designer): void {
  if (isMovable(selected)) edit((form) => duplicate(form, environment, selected.path));
}

/** `paths` are those that the arrow keys go through. */
export function handleKey(event: KeyboardEvent, designer: Designer, commands: Commands, paths: string[]): void {
  const { key, altKey, ctrlKey, metaKey } = event;
  const index = paths.findLastIndex((path) => `${designer.selected.path}.`.startsWith(path && `${path}.`));
  const next = { ArrowUp: index - 1, ArrowDown: index + 1, Home: 0, End: paths.length - 1 }[key];
  const direction = ARROWS[key];
  if (altKey && direction) {
    if (moveSelection(designer, direction)) commands.announce(t('Moved'));
  } else if (next !== undefined) designer.select(paths[next] ?? designer.selected.path);
  else if (key === 'Delete' || key === 'Backspace') commands.remove(designer.selected);
  else if (key === 'd' && (ctrlKey || metaKey)) duplicateSelection(designer);
  else if ((key === '+' || key === '/') && !ctrlKey && !metaKey) commands.insert(placeAfterSelection(designer));
  else return;
  event.preventDefault();
}

// Where the parts of a page and their texts are on the canvas, and where a dragged part would land.

import { type YamlMap, has, isWithin, parentOf } from '../../yaml/values';
import type { Place } from '../model/layout';
import { type Part, isRow, partAround } from '../model/structure';
import { type TextTarget, holderOf } from './texts';

export interface Rect {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface TextSpot extends TextTarget {
  rect: Rect;
  element: Element;
}

export interface Box {
  part: Part;
  rect: Rect;
  /** Measures them, which is too slow to do for every box. */
  texts: () => TextSpot[];
}

export interface Layout {
  /** Those that can be selected, outer ones first. */
  boxes: Box[];
  /** By path. */
  rows: Map<string, Rect>;
}

export interface Drop {
  place: Place;
  line: Rect;
}

/** How near to its side a drop makes a column. */
const SIDE_WIDTH = 72;
const LINE = 3;
const LINE_GAP = 10;

function rectOf(target: Element | Range): Rect {
  const { left, top, width, height } = target.getBoundingClientRect();
  return { left, top, width, height };
}

/** Of the words, not of the whole line. */
function textRect(element: Element): Rect {
  const range = element.ownerDocument.createRange();
  range.selectNodeContents(element);
  return element.textContent ? rectOf(range) : rectOf(element);
}

function textsOf({ node, path, kind }: Part, element: Element): TextSpot[] {
  const spot = (key: TextTarget['key'], selector: string): TextSpot[] => {
    const found = element.querySelector(selector);
    return found ? [{ path, key, element: found, rect: textRect(found) }] : [];
  };
  if (kind === 'group') {
    const rows = has(node, 'repeat') ? [...spot('row', '.repeated > legend'), ...spot('add', '[name=_add]')] : [];
    return [...(has(node, 'use') ? [] : spot('title', ':scope > :is(legend, h2)')), ...rows];
  }
  if (has(node, 'text')) return spot('text', 'p');
  if (has(node, 'button')) return spot('label', 'button');
  if (!has(node, 'field')) return [];
  const choices = has(holderOf(node, 'options'), 'options')
    ? [...element.querySelectorAll('fieldset > .choice > span')]
    : [];
  return [
    ...spot('label', '.field > :is(legend, .label, label:not(.choice)), div.field > .choice > span, p > b'),
    ...spot('help', '.help:not(.keys)'),
    ...choices.map((choice, key) => ({ path, key, element: choice, rect: textRect(choice) })),
  ];
}

export function measure(root: HTMLElement, form: YamlMap, page: string): Layout {
  const layout: Layout = { boxes: [], rows: new Map() };
  for (const [path, selector] of [
    ['', 'main > header > h1'],
    [page, 'main > header > h2, body > h1'],
  ] as const) {
    const element = root.querySelector(selector);
    if (!element) continue;
    const texts = (): TextSpot[] => [{ path, key: 'title', element, rect: textRect(element) }];
    layout.boxes.push({ part: partAround(form, path), rect: rectOf(element), texts });
  }
  for (const element of root.querySelectorAll<HTMLElement>('[data-path]:not([data-filler])')) {
    const part = partAround(form, element.dataset.path ?? '');
    if (part.path !== element.dataset.path) continue;
    if (part.kind === 'group') layout.rows.set(part.path, rectOf(element));
    if (part.kind === 'element' || !isRow(part.node))
      layout.boxes.push({ part, rect: rectOf(element), texts: () => textsOf(part, element) });
  }
  return layout;
}

const gap = (value: number, start: number, size: number): number => Math.max(start - value, value - start - size, 0);

export const contains = ({ left, top, width, height }: Rect, x: number, y: number, margin = 0): boolean =>
  gap(x, left, width) <= margin && gap(y, top, height) <= margin;

function lineAt({ left, top, width, height }: Rect, side: Place['side']): Rect {
  if (side === 'inside') return { left, top: top + height / 2, width, height: LINE };
  if (side === 'left' || side === 'right') {
    return { left: (side === 'left' ? left - LINE_GAP : left + width + LINE_GAP) - LINE / 2, top, width: LINE, height };
  }
  const isAbove = side === 'above' || side === 'rowAbove';
  return { left, top: (isAbove ? top - LINE_GAP : top + height + LINE_GAP) - LINE / 2, width, height: LINE };
}

export function dropAt({ boxes, rows }: Layout, dragged: Part, x: number, y: number): Drop | undefined {
  const all = boxes.filter(({ part }) => part.kind === 'element' || part.kind === 'group');
  const leaves = all.filter(({ part }, index) => !isWithin(all[index + 1]?.part.path ?? '', part.path));
  // Height counts more, so that the pointer can be beside the form.
  const distance = ({ rect }: Box): number => gap(x, rect.left, rect.width) + 8 * gap(y, rect.top, rect.height);
  const [nearest] = leaves.toSorted((a, b) => distance(a) - distance(b));
  if (!nearest) return;
  const isOutside = ({ part, rect }: Box): boolean =>
    part.kind === 'group' && isWithin(nearest.part.path, part.path) && gap(y, rect.top, rect.height) > 0;
  const { part, rect } = all.find(isOutside) ?? nearest;
  if (isWithin(part.path, dragged.path) && (part.path !== dragged.path || !gap(y, rect.top, rect.height))) return;
  const share = (y - rect.top) / rect.height;
  const drop = (side: Place['side'], around = rect, path = part.path): Drop => ({
    place: { path, side },
    line: lineAt(around, side),
  });
  if (part.kind === 'group') {
    const isEmpty = !has(part.node, 'use') && !has(part.node, 'shortcut') && share > 0 && share < 1;
    return drop(isEmpty ? 'inside' : share < 0.5 ? 'above' : 'below');
  }
  const edge = Math.min(SIDE_WIDTH, rect.width / 3);
  if (dragged.kind === 'element' && share > 0.2 && share < 0.8 && gap(x, rect.left + edge, rect.width - 2 * edge)) {
    return drop(x < rect.left + edge ? 'left' : 'right');
  }
  const rowPath = parentOf(part.path, 3);
  const row = rows.get(rowPath) ?? rect;
  if (dragged.kind === 'element' && !gap(y, row.top, row.height)) return drop(share < 0.5 ? 'above' : 'below');
  // A part that leaves its own row needs another part of that row to stand by.
  const other =
    part.path === dragged.path ? leaves.find((it) => it.part !== part && isWithin(it.part.path, rowPath))?.part : part;
  return other && drop(share < 0.5 ? 'rowAbove' : 'rowBelow', row, other.path);
}

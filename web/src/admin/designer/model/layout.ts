// Puts elements and groups in their place. Rows and columns are made and removed as needed.

import { t } from '../../i18n';
import { EditError } from '../../yaml/document';
import {
  type Value,
  type YamlMap,
  at,
  ensureList,
  has,
  isMap,
  list,
  mapOf,
  maps,
  parentOf,
  pathOf,
  removeFrom,
  set,
} from '../../yaml/values';
import { type Part, ancestorsOf, isButtonRow, isFiller, isRow, partAround } from './structure';

/** `above` and `below` stay in the column of a row that has several. `rowAbove` and `rowBelow` make a new row. */
export type Side = 'above' | 'below' | 'left' | 'right' | 'rowAbove' | 'rowBelow' | 'inside';

export interface Place {
  path: string;
  side: Side;
}

export const MAX_COLUMNS = 6;

export const rowOf = (...elements: Value[]): YamlMap => mapOf({ columns: [elements] });
export const columnsOf = (group: Value | undefined): Value[][] => list(group, 'columns') as Value[][];
export const filler = (): YamlMap => mapOf({ text: '' });

export const partOf = (form: YamlMap, node: YamlMap): Part => partAround(form, pathOf(form, node) ?? '');
const siblingsOf = (form: YamlMap, node: YamlMap): Value[] => at(form, parentOf(partOf(form, node).path)) as Value[];

function insertBeside(items: Value[], target: Value, isAfter: boolean, ...added: Value[]): void {
  items.splice(items.indexOf(target) + Number(isAfter), 0, ...added);
}

/** A template names its groups and columns by their position. */
export function requireOwnLayout(parts: Part[]): void {
  if (parts.some(({ node }) => has(node, 'template'))) {
    throw new EditError(t('A template decides the layout here. Change it in the YAML view.'));
  }
}

/** The row with a group's columns. A section that has them itself gets a row inside it. */
function asRow(group: YamlMap): YamlMap {
  if (isRow(group)) return group;
  const row = mapOf({ widths: group.get('widths'), columns: group.get('columns') });
  for (const key of row.keys()) group.delete(key);
  set(group, 'groups', [row]);
  return row;
}

/** Gives an element of a single column a row of its own. */
function isolate(form: YamlMap, group: YamlMap, element: YamlMap): YamlMap {
  const [column = [], ...others] = columnsOf(group);
  if (others.length || column.length === 1) return group;
  const row = asRow(group);
  const after = column.splice(column.indexOf(element) + 1);
  const own = column.length > 1 ? rowOf(...column.splice(-1)) : row;
  insertBeside(
    siblingsOf(form, row),
    row,
    true,
    ...(own === row ? [] : [own]),
    ...(after.length ? [rowOf(...after)] : []),
  );
  return own;
}

function addColumn(form: YamlMap, group: YamlMap, target: YamlMap, isAfter: boolean, element: YamlMap): void {
  const row = isolate(form, group, target);
  const [columns, widths] = [columnsOf(row), list(row, 'widths')];
  if (columns.length >= MAX_COLUMNS)
    throw new EditError(t('A row has room for {count} columns.', { count: MAX_COLUMNS }));
  const index = columns.findIndex((column) => column.includes(target));
  columns.splice(index + Number(isAfter), 0, [element]);
  if (widths.length) widths.splice(index + Number(isAfter), 0, widths[index] ?? '1');
  fillColumns(row);
}

/** At the end of a page or a section, but above its last buttons. */
function append(parent: YamlMap, node: YamlMap, isGroup: boolean): void {
  if (has(parent, 'use') || has(parent, 'shortcut'))
    throw new EditError(t('This shows content from another place, so nothing can be added to it.'));
  if (columnsOf(parent).length && !maps(parent, 'groups').length) asRow(parent);
  const groups = ensureList(parent, 'groups');
  if (has(node, 'button') && isButtonRow(groups.at(-1))) columnsOf(groups.at(-1)).at(-1)?.push(node);
  else groups.splice(groups.findLastIndex((group) => !isButtonRow(group)) + 1, 0, isGroup ? node : rowOf(node));
}

/** `node` is an element or a group that is not in the form. */
export function insert(form: YamlMap, node: YamlMap, isGroup: boolean, target: YamlMap, side: Side): void {
  const part = partOf(form, target);
  const outer = ancestorsOf(form, part.path);
  const isInside = side === 'inside' || !outer.length;
  requireOwnLayout(isInside ? [...outer, part] : outer);
  const isAfter = ['below', 'right', 'rowBelow'].includes(side);
  const group = outer.at(-1)?.node;
  if (isInside || !group) return append(target, node, isGroup);
  if (part.kind === 'group')
    return insertBeside(siblingsOf(form, target), target, isAfter, isGroup ? node : rowOf(node));
  const column = siblingsOf(form, target);
  const isAmongButtons = isButtonRow(group);
  if (isAmongButtons && has(node, 'button') && !side.startsWith('row'))
    return insertBeside(column, target, isAfter, node);
  if (!isGroup && !isAmongButtons && (side === 'left' || side === 'right'))
    return addColumn(form, group, target, isAfter, node);
  const isStacked = columnsOf(group).length > 1 || column.length > 1;
  if (!isGroup && !isAmongButtons && isStacked && !side.startsWith('row')) {
    insertBeside(column, target, isAfter, node);
    return fillColumns(group);
  }
  const row = asRow(isAmongButtons ? group : isolate(form, group, target));
  insertBeside(siblingsOf(form, row), row, isAfter, isGroup ? node : rowOf(node));
}

/** The gateway skips a whole row if conditions leave one of its columns empty. A filler keeps the others. */
export function fillColumns(group: YamlMap): void {
  const canVanish = (element: Value): boolean =>
    has(element, 'condition') ||
    (has(element, 'instances') && maps(element, 'instances').every((it) => has(it, 'condition')));
  const columns = columnsOf(group);
  for (const column of columns) {
    const content = column.filter((element) => !isFiller(element));
    if (columns.length > 1 && column.every(canVanish)) column.push(filler());
    else if (content.length && (columns.length === 1 || !content.every(canVanish)))
      column.splice(0, column.length, ...content);
  }
}

/** Takes an element or a group out. The result removes what that has left empty, and is called last. */
export function detach(form: YamlMap, node: YamlMap): () => void {
  const { path, kind } = partOf(form, node);
  const outer = ancestorsOf(form, path);
  requireOwnLayout(outer);
  const siblings = siblingsOf(form, node);
  const parent = outer.at(-1)?.node;
  // A filler holds the place, so that a neighbour is still where it was.
  const placeholder = kind === 'element' ? filler() : undefined;
  siblings.splice(siblings.indexOf(node), 1, ...(placeholder ? [placeholder] : []));
  return () => {
    if (placeholder) removeElement(form, placeholder);
    else if (parent && !list(parent, 'groups').length) parent.delete('groups');
  };
}

function removeElement(form: YamlMap, element: YamlMap): void {
  const column = siblingsOf(form, element);
  const outer = ancestorsOf(form, partOf(form, element).path);
  const [parent, group] = outer.slice(-2).map(({ node }) => node);
  if (!group || !parent) return;
  const columns = columnsOf(group);
  removeFrom(column, element);
  if (column.every(isFiller)) {
    list(group, 'widths').splice(columns.indexOf(column), 1);
    removeFrom(columns, column);
  }
  if (columns.length < 2) group.delete('widths');
  fillColumns(group);
  if (columns.flat().some((it) => isMap(it) && !isFiller(it))) return;
  if (isRow(group)) removeFrom(list(parent, 'groups'), group);
  group.delete('columns');
  if (!list(parent, 'groups').length) parent.delete('groups');
}

/** Turns an element's row into a section, or puts a section around it. */
export function sectionAround(form: YamlMap, element: YamlMap): YamlMap | undefined {
  const outer = ancestorsOf(form, partOf(form, element).path);
  requireOwnLayout(outer);
  const group = outer.at(-1)?.node;
  if (!group) return;
  const row = asRow(isolate(form, group, element));
  const [siblings, section] = [siblingsOf(form, row), mapOf({ groups: [row] })];
  siblings[siblings.indexOf(row)] = section;
  return section;
}

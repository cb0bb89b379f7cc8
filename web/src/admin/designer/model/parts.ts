// Adds, moves, copies and deletes elements and groups, and keeps what refers to them working.

import { t } from '../../i18n';
import { EditError } from '../../yaml/document';
import {
  type YamlMap,
  at,
  child,
  clone,
  has,
  isWithin,
  list,
  mapOf,
  maps,
  parentOf,
  removeFrom,
  set,
  text,
} from '../../yaml/values';
import { tokensOf } from './code';
import { type Field, fieldsOf } from './fields';
import { type Place, columnsOf, detach, fillColumns, insert, partOf, sectionAround } from './layout';
import { freeFieldName, nameFor, unique } from './names';
import { addPage, ensureButtons, movePage, stepsOf } from './pages';
import { mentionsOf, referencesOf } from './references';
import { renameField } from './rename';
import {
  type Environment,
  type Part,
  allParts,
  ancestorsOf,
  childrenOf,
  isButtonRow,
  isFiller,
  isLocked,
  isRow,
  listAround,
  pageIndexOf,
  pagePathOf,
  partAround,
  partsIn,
  withDescendants,
} from './structure';

/** What a move can break. */
interface Bindings {
  fields: Field[];
  /** Of the field that each name in code means, and of presets that need their page. */
  counts: Map<unknown, number>;
  /** How often something uses a field that has no answer yet: one of a later page, or one that it hides. */
  earlyUses: number;
}

function bindings(form: YamlMap, environment: Environment): Bindings {
  const fields = fieldsOf(form, environment);
  const counts = new Map<unknown, number>();
  const count = (key: unknown): unknown => counts.set(key, (counts.get(key) ?? 0) + 1);
  const parts = allParts(form);
  let earlyUses = 0;
  for (const reference of referencesOf(form, environment)) {
    const { role, key, path, list: rows, text: id } = reference;
    for (const { field } of mentionsOf(reference, fields)) {
      count(field.node);
      const isHidden = key === 'condition' && reference.holder !== field.node && isWithin(field.path, path);
      if (isHidden || pageIndexOf(field.path) > pageIndexOf(path)) earlyUses++;
    }
    const group = role === 'group' && parts.find(({ node, kind }) => kind === 'group' && text(node, 'id') === id);
    if (group && key !== 'shortcut' && pagePathOf(group.path) === pagePathOf(path)) count(group.node);
    if (group && isWithin(path, group.path)) count('inside itself');
    if (rows && (role === 'field' || role === 'group') && path.startsWith('pages')) count('preset in a row');
  }
  return { fields, counts, earlyUses };
}

function requireFlatRepeats(fields: Field[]): void {
  if (fields.some((field) => field.type === 'rows' && field.list)) {
    throw new EditError(t('A repeating section cannot be inside another.'));
  }
}

/** Runs a change of the structure, and refuses it if that breaks something. */
export function keepingReferences(form: YamlMap, environment: Environment, change: () => void): void {
  const before = bindings(form, environment);
  change();
  const { fields, counts, earlyUses } = bindings(form, environment);
  requireFlatRepeats(fields);
  if ([...before.counts.keys(), ...counts.keys()].some((key) => before.counts.get(key) !== counts.get(key))) {
    throw new EditError(t('That would break a condition, a text or an action that uses it. Change those first.'));
  }
  if (earlyUses > before.earlyUses) {
    throw new EditError(t('A question cannot move behind a page, or into a section, that needs its answer.'));
  }
  for (const field of fields) {
    const first = fields.find(({ name, list }) => name === field.name && list === field.list);
    if (first !== field) throw new EditError(t('There is a field named {name} already.', { name: field.name }));
  }
}

/** Gives each field in a new element or group a free name. */
export function add(form: YamlMap, environment: Environment, node: YamlMap, isGroup: boolean, place: Place): YamlMap {
  ensureButtons(form, partAround(form, pagePathOf(place.path)));
  insert(form, node, isGroup, partAround(form, place.path).node, place.side);
  const { path } = partOf(form, node);
  const fields = fieldsOf(form, environment);
  requireFlatRepeats(fields);
  for (const field of fields.filter((it) => isWithin(it.path, path))) {
    const isTaken = fields.some((other) => other !== field && other.name === field.name && other.list === field.list);
    if (!field.isOwn && isTaken) throw new EditError(t('There is a field named {name} already.', { name: field.name }));
    if (field.isOwn)
      field.node.set(
        field.type === 'rows' ? 'name' : 'field',
        freeFieldName(form, environment, field.name, field.node),
      );
  }
  return node;
}

export function move(form: YamlMap, environment: Environment, path: string, place: Place): YamlMap {
  const [{ node, kind }, target] = [partAround(form, path), partAround(form, place.path).node];
  if (isWithin(place.path, path)) return node;
  if (path.split('.')[0] !== place.path.split('.')[0])
    throw new EditError(t('A part cannot move between the form and a document.'));
  keepingReferences(form, environment, () => {
    ensureButtons(form, partAround(form, pagePathOf(place.path)));
    const tidy = detach(form, node);
    insert(form, node, kind === 'group', target, place.side);
    tidy();
  });
  const moved = partOf(form, node);
  if (listAround(form, moved.path) && withDescendants(moved).some((it) => text(it.node, 'button') === 'next')) {
    throw new EditError(t('This button cannot be in a repeating section.'));
  }
  return node;
}

export function reorderPage(form: YamlMap, environment: Environment, path: string, to: number): YamlMap {
  const { node } = partAround(form, path);
  keepingReferences(form, environment, () => movePage(form, path, to));
  return node;
}

/** Where an arrow key takes an element or a group. */
export function placeTowards(
  form: YamlMap,
  path: string,
  direction: 'up' | 'down' | 'left' | 'right',
): Place | undefined {
  const isForward = direction === 'down' || direction === 'right';
  const step = isForward ? 1 : -1;
  const part = partAround(form, path);
  const outer = ancestorsOf(form, path);
  const group = outer.at(-1);
  if (!group) return;
  const neighbour = (of: Part, among: Part[]): Part | undefined =>
    among[among.findIndex((it) => it.path === of.path) + step];
  const siblings = childrenOf(group).filter(({ node }) => !isFiller(node) || node === part.node);
  const isAlone = siblings.length === 1 && isRow(group.node);
  const [moving, parent] = part.kind === 'element' && isAlone ? [group, outer.at(-2) as Part] : [part, group];
  const next = neighbour(moving, moving === part ? siblings : childrenOf(parent));
  if (direction === 'left' || direction === 'right') {
    if (part.kind !== 'element' || !next) return;
    if (next.kind === 'element') return { path: next.path, side: direction };
    // From a row of its own, it joins the row before or after it.
    const end = isRow(next.node) ? childrenOf(next).at(isForward ? 0 : -1) : undefined;
    return end && { path: end.path, side: isForward ? 'left' : 'right' };
  }
  const side = isForward ? 'below' : 'above';
  if (moving.kind === 'element') {
    if (next && parentOf(next.path) === parentOf(path)) return { path: next.path, side };
    const other = siblings.find(({ node }) => node !== part.node);
    const isInRow = other && columnsOf(group.node).length > 1;
    return isInRow ? { path: other.path, side: isForward ? 'rowBelow' : 'rowAbove' } : { path: group.path, side };
  }
  const isLast =
    isForward && parent.kind === 'page' && isButtonRow(next?.node) && !neighbour(next as Part, childrenOf(parent));
  if (next && !isLast) {
    const isOpen = !isRow(next.node) && !isLocked(next.node);
    const needsAnswer = tokensOf(text(next.node, 'condition'), 'expression').some(
      (token) => token.kind === 'name' && token.text === text(part.node, 'field'),
    );
    if (!isOpen || needsAnswer || part.kind === 'group') return { path: next.path, side };
    const first = isForward ? childrenOf(next)[0] : undefined;
    return first
      ? { path: first.path, side: first.kind === 'element' ? 'rowAbove' : 'above' }
      : { path: next.path, side: 'inside' };
  }
  if (parent.kind === 'group') return { path: parent.path, side };
  const page = parent.kind === 'page' ? neighbour(parent, partsIn(form, '', 'pages', 'page')) : undefined;
  const first = page && isForward ? childrenOf(page)[0] : undefined;
  return first ? { path: first.path, side: 'above' } : page && { path: page.path, side: 'inside' };
}

export function remove(form: YamlMap, path: string): void {
  const { node, kind } = partAround(form, path);
  if (kind === 'element' || kind === 'group') return detach(form, node)();
  const siblings = at(form, parentOf(path));
  if (Array.isArray(siblings)) removeFrom(siblings, node);
  const [owner, key] = [partAround(form, parentOf(path, 2)).node, parentOf(path).split('.').at(-1) ?? ''];
  // One instance without a condition or settings is the same as none.
  if (!list(owner, key).length || (kind === 'instance' && maps(owner, key).every((it) => !it.size))) owner.delete(key);
}

/** The copy's fields get new names, and its conditions follow them. */
export function duplicate(form: YamlMap, environment: Environment, path: string): YamlMap {
  const original = partAround(form, path);
  const copy = clone(original.node);
  if (path.startsWith('pages')) {
    // By itself in a form, its code can mean only its own fields.
    const group = original.kind === 'group' ? copy : mapOf({ columns: [[copy]] });
    const alone = mapOf({ pages: [{ groups: [group] }] });
    const taken = fieldsOf(form, environment).map(({ name }) => name);
    for (const field of fieldsOf(alone, environment).filter(({ isOwn }) => isOwn)) {
      const name = freeFieldName(form, environment, unique(field.name.replace(/_\d+$/, ''), taken));
      taken.push(name);
      renameField(alone, environment, field.node, name);
    }
  }
  for (const { node } of withDescendants({ ...original, node: copy })) {
    node.delete('id');
    // Two fields would open the same subform.
    const scripts = maps(node, 'scripts').filter((script) => text(script, 'preset') !== 'subform');
    if (has(node, 'scripts')) set(node, 'scripts', scripts.length ? scripts : undefined);
  }
  const isStacked = original.kind === 'element' && (at(form, parentOf(path)) as unknown[]).length > 1;
  return add(form, environment, copy, original.kind === 'group', { path, side: isStacked ? 'below' : 'rowBelow' });
}

export function setCondition(form: YamlMap, path: string, condition: string): void {
  const { node, kind } = partAround(form, path);
  const isSending = kind === 'page' && has(node, 'outputs') && node === stepsOf(form).at(-1);
  if (condition && isSending && !has(node, 'condition')) {
    // Whoever skipped it would lose all answers, so a summary page takes over the sending.
    if (node.get('summary') === true)
      throw new EditError(t('The last page sends the form, so it cannot have a condition.'));
    addPage(form, 'summary', path);
  }
  set(node, 'condition', condition || undefined);
  const outer = ancestorsOf(form, path);
  const group = kind === 'element' || kind === 'instance' ? outer.findLast((it) => it.kind === 'group') : undefined;
  if (group) fillColumns(group.node);
}

export function wrapInSection(form: YamlMap, path: string): YamlMap | undefined {
  const section = sectionAround(form, partAround(form, path).node);
  if (section) set(section, 'title', t('Section'));
  return section;
}

export function setRepeating(form: YamlMap, environment: Environment, path: string, isRepeating: boolean): void {
  const { node } = partAround(form, path);
  if (isRepeating === !!child(node, 'repeat')) return;
  const label = t('Entry');
  const name = freeFieldName(form, environment, nameFor(label));
  if (isRepeating && listAround(form, path)) throw new EditError(t('A repeating section cannot be inside another.'));
  keepingReferences(form, environment, () => set(node, 'repeat', isRepeating ? { name, label } : undefined));
}

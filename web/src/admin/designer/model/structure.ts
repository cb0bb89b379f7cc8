// What the parts of a form are, and how to walk through them.

import {
  type Value,
  type YamlMap,
  child,
  entriesOf,
  get,
  has,
  isMap,
  join,
  list,
  mapAt,
  text,
} from '../../yaml/values';

/** What a form uses but does not hold. */
export interface Environment {
  /** The repository's items, by name. */
  repository: Map<string, YamlMap>;
  /** The fields of the published form with the values of their options. Answers are stored under these names. */
  published: Map<string, string[]>;
  /** Each code with its name. */
  countries?: [string, string][];
}

export type PartKind = 'form' | 'page' | 'outputPage' | 'group' | 'element' | 'instance' | 'output';

export interface Part {
  node: YamlMap;
  path: string;
  kind: PartKind;
}

const KINDS: [PartKind, RegExp][] = [
  ['form', /^$/],
  ['page', /^pages\.\d+$/],
  ['outputPage', /^outputPages\.\d+$/],
  ['output', /^pages\.\d+\.outputs\.\d+$/],
  ['group', /^\w+\.\d+(\.groups\.\d+)+$/],
  ['element', /\.columns\.\d+\.\d+$/],
  ['instance', /\.columns\.\d+\.\d+\.instances\.\d+$/],
];

export function kindOf(path: string): PartKind | undefined {
  return KINDS.find(([, pattern]) => pattern.test(path))?.[0];
}

/** The innermost part that has this path in it. */
export function partAround(form: YamlMap, path: string): Part {
  for (const steps = path.split('.'); steps.length; steps.pop()) {
    const [kind, node] = [kindOf(steps.join('.')), mapAt(form, steps.join('.'))];
    if (kind && node) return { node, kind, path: steps.join('.') };
  }
  return { node: form, kind: 'form', path: '' };
}

export const pagePathOf = (path: string): string => path.match(/^(pages|outputPages)\.\d+/)?.[0] ?? '';

/** The path of an instance's field. Any other path stays as it is. */
export const fieldPathOf = (path: string): string => path.replace(/\.instances\.\d+$/, '');

export function partsIn(parent: Value | undefined, path: string, key: string, kind: PartKind): Part[] {
  return list(parent, key).flatMap((node, index) => (isMap(node) ? { node, kind, path: join(path, key, index) } : []));
}

/** The pages, and then the output pages. */
export function pagesOf(form: YamlMap): Part[] {
  return [...partsIn(form, '', 'pages', 'page'), ...partsIn(form, '', 'outputPages', 'outputPage')];
}

/** The groups of a page, or the groups or the elements of a group. */
export function childrenOf({ node, path, kind }: Part): Part[] {
  if (kind === 'form') return pagesOf(node);
  const groups = partsIn(node, path, 'groups', 'group');
  const columns = entriesOf(get(node, 'columns'));
  if (groups.length || kind !== 'group') return groups;
  return columns.flatMap(([index]) => partsIn(get(node, 'columns'), join(path, 'columns'), index, 'element'));
}

/** The part, and all groups and elements in it. */
export function withDescendants(part: Part): Part[] {
  return [part, ...childrenOf(part).flatMap(withDescendants)];
}

export const allParts = (form: YamlMap): Part[] => pagesOf(form).flatMap(withDescendants);

export function elementsIn(part: Part): YamlMap[] {
  return withDescendants(part).flatMap(({ node, kind }) => (kind === 'element' ? [node] : []));
}

/** The parts around a path, from its page inwards. */
export function ancestorsOf(form: YamlMap, path: string): Part[] {
  if (!path) return [];
  const outer = partAround(form, path.split('.').slice(0, -1).join('.'));
  return outer.path ? [...ancestorsOf(form, outer.path), outer] : [];
}

/** The name of the repeating group around a path. */
export function listAround(form: YamlMap, path: string): string | undefined {
  const group = ancestorsOf(form, path).find(({ node, kind }) => kind === 'group' && has(node, 'repeat'));
  return group && text(child(group.node, 'repeat'), 'name');
}

/** A row only lays out elements. Any other group is a section, which the tree shows. */
export function isRow(group: YamlMap): boolean {
  return has(group, 'columns') && [...group.keys()].every((key) => ['columns', 'widths', 'newTable'].includes(key));
}

/** Its content or its layout comes from another place. */
export const isLocked = (group: YamlMap): boolean => ['use', 'shortcut', 'template'].some((key) => has(group, key));

/** It only keeps a column from being empty. */
export const isFiller = (element: Value): boolean => isMap(element) && element.size === 1 && element.get('text') === '';

export function isButtonRow(group: Value | undefined): boolean {
  const elements = list(group, 'columns').flat();
  return elements.length > 0 && elements.every((element) => has(element, 'button'));
}

/** What is outside the pages, such as a document, comes after all. */
export const pageIndexOf = (path: string): number => (path.startsWith('pages') ? Number(path.split('.')[1]) : Infinity);

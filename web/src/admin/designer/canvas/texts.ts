// The texts that can be edited where they stand on the canvas.

import { type YamlMap, child, ensureMap, get, has, maps, set, text } from '../../yaml/values';
import { optionsIn } from '../model/fields';
import { setLabel, setOptionLabel } from '../model/rename';
import { type Environment, type Part, partAround } from '../model/structure';

export interface TextTarget {
  path: string;
  /** A number is the place of an option. `row` and `add` are those of a repeating group. */
  key: 'title' | 'label' | 'help' | 'text' | 'row' | 'add' | number;
}

export function mainText({ node, path, kind }: Part): TextTarget | undefined {
  if (kind === 'group' && has(node, 'repeat')) return path.startsWith('pages') ? { path, key: 'row' } : undefined;
  if (kind !== 'element') return kind === 'group' && has(node, 'use') ? undefined : { path, key: 'title' };
  if (has(node, 'text')) return { path, key: 'text' };
  const isAsked = has(node, 'field') && path.startsWith('pages');
  return isAsked || has(node, 'button') ? { path, key: 'label' } : undefined;
}

/** The canvas shows a field's last instance. */
export function holderOf(node: YamlMap, key: string): YamlMap {
  const instance = maps(node, 'instances').at(-1);
  return instance && has(instance, key) ? instance : node;
}

export function readText(form: YamlMap, { path, key }: TextTarget): string {
  const { node } = partAround(form, path);
  if (typeof key === 'number') return optionsIn(get(holderOf(node, 'options'), 'options'))[key]?.[1] ?? '';
  return key === 'row' || key === 'add'
    ? text(child(node, 'repeat'), key === 'row' ? 'label' : key)
    : text(holderOf(node, key), key);
}

export function writeText(form: YamlMap, environment: Environment, { path, key }: TextTarget, value: string): void {
  const { node } = partAround(form, path);
  if (typeof key === 'number') return setOptionLabel(form, environment, [node, holderOf(node, 'options')], key, value);
  if (key === 'row') return setLabel(form, environment, ensureMap(node, 'repeat'), value);
  const holder = key === 'add' ? ensureMap(node, 'repeat') : holderOf(node, key);
  if (key === 'label') setLabel(form, environment, holder, value);
  // A form must have a title, and an element is a text by this key.
  else set(holder, key, value || key === 'text' || !path ? value : undefined);
}

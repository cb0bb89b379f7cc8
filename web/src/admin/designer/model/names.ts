// Makes names and ids from what people type.

import { type YamlMap, maps, text } from '../../yaml/values';
import { fieldsOf } from './fields';
import { type Environment, allParts } from './structure';

const MAX_LENGTH = 30;
/** The words of expressions, and the properties of a browser's form that a field of that name would hide. */
const RESERVED = 'and or not in is if else true false none loop self super caller range dict namespace debug contains';
const SPELLED_OUT: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', ß: 'ss', æ: 'ae', ø: 'oe', å: 'aa', ł: 'l' };

export const isReserved = (name: string): boolean => RESERVED.split(' ').includes(name.toLowerCase());

/** Lower-case words with `_` between. It can be empty, or start with a digit. */
export function slugOf(label: string): string {
  const plain = label
    .replace(/\{[{%].*?[}%]\}/g, ' ')
    .toLowerCase()
    .normalize('NFC')
    .replace(/[äöüßæøåł]/g, (letter) => SPELLED_OUT[letter] ?? '')
    .normalize('NFD')
    .replace(/\p{M}|['’]|(?<=\be)-(?=mail)/gu, '');
  const all = (plain.match(/[a-z\d]+/g) ?? []).join('_');
  return all.length <= MAX_LENGTH ? all : all.slice(0, MAX_LENGTH + 1).replace(/_[^_]*$/, '');
}

export function nameFor(label: string): string {
  const slug = slugOf(label);
  return /^[a-z]/.test(slug) && !isReserved(slug) ? slug : `field_${slug}`.replace(/_$/, '');
}

export function unique(wanted: string, taken: Iterable<string>): string {
  const all = new Set(taken);
  let name = wanted;
  for (let number = 2; all.has(name); number++) name = `${wanted}_${number}`;
  return name;
}

/** Whether `unique` can have made this name of `wanted`. */
export const isMadeFrom = (name: string, wanted: string): boolean =>
  name === wanted || name.replace(/_\d+$/, '') === wanted;

/** It differs from the names in rows too, so that a field can be moved anywhere, and from those of stored answers. */
export function freeFieldName(form: YamlMap, environment: Environment, wanted: string, except?: YamlMap): string {
  const others = fieldsOf(form, environment).filter(({ node }) => node !== except);
  const published = [...environment.published.keys()].map((name) => name.replace(/.*\./, ''));
  return unique(wanted, [...others.map(({ name }) => name), ...published, ...environment.repository.keys()]);
}

/** For a page, a group or a file. A mail can attach a field too, so it differs from their names. */
export function freeId(form: YamlMap, wanted: string): string {
  const nodes = [...allParts(form).map(({ node }) => node), ...maps(form, 'files')];
  return unique(
    wanted,
    nodes.flatMap((node) => [text(node, 'id'), text(node, 'field')]),
  );
}

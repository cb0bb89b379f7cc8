// The fields of a form, also those that come from the repository.

import { type Value, type YamlMap, asText, child, entriesOf, get, has, isMap, maps, text } from '../../yaml/values';
import { type Environment, type Part, childrenOf, partsIn } from './structure';

export type Option = [value: string, label: string];

export interface Field {
  name: string;
  label: string;
  /** The built-in type that its answers have. `rows` is the name of a repeating group. */
  type: string;
  /** Of all its instances. */
  options: Option[];
  /** Whether its answer is a list. */
  isMultiple: boolean;
  /** The repeating group that it is in. */
  list: string | undefined;
  /** The element, or a group's `repeat`. */
  node: YamlMap;
  /** For a field of the repository, that of the group with `use`. */
  path: string;
  isOwn: boolean;
}

const MAX_DEPTH = 16;

export function optionsIn(options: Value | undefined): Option[] {
  return entriesOf(options).map(([key, label]) => [isMap(options) ? key : asText(label), asText(label)]);
}

/** All countries, or the listed ones. A code without a label gets the country's name. */
function countriesOf(listed: Option[], { countries = [] }: Environment): Option[] {
  const named = ([code, label]: Option): Option =>
    (code === label && countries.find(([known]) => known === code)) || [code, label];
  return listed.length ? listed.map(named) : countries;
}

export function baseType(type: string, { repository }: Environment): string {
  const item = repository.get(type);
  return (text(item, 'kind') === 'fieldType' ? text(item, 'base') : type) || 'text';
}

/** A guess: the formula does arithmetic, and has no filter or operator that makes a text. */
function givesNumber(formula: string): boolean {
  const code = formula.replace(/"[^"]*"|'[^']*'/g, '""');
  const makesText = /~|\|\s*(money|number|date|join|label|string)\b|(^|else|\+)[\s(]*""/.test(code);
  return !makesText && /^\s*\d[\d.]*\s*($|if)|[*/+-]|\|\s*(sum|length|round|int|float)\b/.test(code);
}

export const isSingleCheckbox = ({ type, isMultiple }: Field): boolean => type === 'checkbox' && !isMultiple;

export const fullName = ({ list, name }: Field): string => (list ? `${list}.${name}` : name);

export function fieldsOf(form: YamlMap, environment: Environment): Field[] {
  function within(part: Part, list: string | undefined, usedAt: string | undefined, depth: number): Field[] {
    const { node, kind } = part;
    const place = { list, path: usedAt ?? part.path, isOwn: usedAt === undefined };
    if (kind === 'element') {
      const variants = [...maps(node, 'instances').toReversed(), node];
      const setting = (key: string): string =>
        text(
          variants.find((variant) => has(variant, key)),
          key,
        );
      const written = baseType(setting('type'), environment);
      const type = ['static', 'hidden'].includes(written) && givesNumber(setting('input')) ? 'number' : written;
      const listed = [...new Map(variants.toReversed().flatMap((variant) => optionsIn(get(variant, 'options'))))];
      const options = type === 'country' ? countriesOf(listed, environment) : listed;
      const isMultiple =
        setting('multiple') === 'true' || (type === 'checkbox' && (!!options.length || has(node, 'optionsFrom')));
      const name = text(node, 'field');
      return name ? [{ ...place, name, label: setting('label') || name, type, options, isMultiple, node }] : [];
    }
    const repeat = kind === 'group' ? child(node, 'repeat') : undefined;
    const name = text(repeat, 'name');
    const label = text(node, 'title') || text(repeat, 'label') || name;
    const own = repeat ? [{ ...place, name, label, type: 'rows', options: [], isMultiple: true, node: repeat }] : [];
    const used = depth < MAX_DEPTH ? child(environment.repository.get(text(node, 'use')), 'group') : undefined;
    const inner = used
      ? within({ ...part, node: used }, name || list, place.path, depth + 1)
      : childrenOf(part).flatMap((next) => within(next, name || list, usedAt, depth));
    return [...own, ...inner];
  }
  return partsIn(form, '', 'pages', 'page').flatMap((page) => within(page, undefined, undefined, 0));
}

/** The field that a name means in code inside this repeating group, or outside all. */
export function fieldNamed(fields: Field[], name: string, list: string | undefined): Field | undefined {
  const named = fields.filter((field) => field.name === name);
  return named.find((field) => field.list === list) ?? named.find((field) => !field.list);
}

/** Those that code at a place can use by their plain name. */
export function fieldsInScope(fields: Field[], list: string | undefined): Field[] {
  const hidden = new Set(fields.filter((field) => list && field.list === list).map((field) => field.name));
  return fields.filter((field) => (field.list ? field.list === list : !hidden.has(field.name)));
}

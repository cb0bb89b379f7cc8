// Renames fields and options, and all that refers to them.

import { t } from '../../i18n';
import { EditError } from '../../yaml/document';
import { type YamlMap, get, isMap, maps, replaceEntries, set, text } from '../../yaml/values';
import { type Mention, type Token, replaceTokens } from './code';
import { type Field, type Option, fieldsOf, fullName, optionsIn } from './fields';
import { freeFieldName, isMadeFrom, isReserved, nameFor, slugOf, unique } from './names';
import { mentionsOf, optionValuesOf, referencesOf } from './references';
import type { Environment } from './structure';
import { changeTranslations, copyTranslations } from './translations';

/** Writes `to` in place of the tokens that `pick` takes from each mention of a field. */
function rewrite(
  form: YamlMap,
  environment: Environment,
  node: YamlMap,
  to: string,
  pick: (of: Mention) => Token[],
): void {
  const fields = fieldsOf(form, environment);
  for (const reference of referencesOf(form, environment)) {
    const change = (code: string): string => {
      const own = mentionsOf({ ...reference, text: code }, fields).filter(({ field }) => field.node === node);
      return replaceTokens(code, own.flatMap(pick), to);
    };
    const changed = change(reference.text);
    if (changed !== reference.text) set(reference.holder, reference.key, changed);
    if (reference.role === 'template') changeTranslations(form, reference.text, changed, change);
  }
}

const fieldOf = (form: YamlMap, environment: Environment, node: YamlMap): Field | undefined =>
  fieldsOf(form, environment).find((field) => field.node === node);

/** `node` is a field, or a group's `repeat`. */
export function renameField(form: YamlMap, environment: Environment, node: YamlMap, name: string): void {
  const key = node.has('field') ? 'field' : 'name';
  if (name === text(node, key)) return;
  if (!/^[A-Za-z]\w{0,63}$/.test(name) || isReserved(name)) {
    throw new EditError(
      t('A name starts with a letter, and has only a-z, 0-9 and _. Words such as “and” are not allowed.'),
    );
  }
  if (fieldsOf(form, environment).some((field) => field.name === name)) {
    throw new EditError(t('Another field has this name.'));
  }
  rewrite(form, environment, node, name, ({ token }) => [token]);
  node.set(key, name);
}

/** The name follows the label, until someone has chosen a name or the field is published. */
export function setLabel(form: YamlMap, environment: Environment, node: YamlMap, label: string): void {
  const field = fieldOf(form, environment, node);
  const isMade = field && isMadeFrom(field.name, nameFor(text(node, 'label')));
  set(node, 'label', label || undefined);
  if (isMade && !environment.published.has(fullName(field))) {
    renameField(form, environment, node, freeFieldName(form, environment, nameFor(label), node));
  }
}

/** Keeps a list of values as a list, for as long as each value is its label. */
export function setOptions(holder: YamlMap, options: Option[]): void {
  const old = get(holder, 'options');
  if (isMap(old)) replaceEntries(old, options);
  else if (Array.isArray(old) && options.every(([value, label]) => value === label)) {
    old.splice(0, old.length, ...options.map(([value]) => value));
  } else set(holder, 'options', new Map(options));
}

/** In all instances of the field. */
export function renameOption(form: YamlMap, environment: Environment, node: YamlMap, from: string, to: string): void {
  const field = fieldOf(form, environment, node);
  if (!field || from === to) return;
  if (!to || to !== to.trim()) throw new EditError(t('A value cannot be empty, or start or end with a space.'));
  if (field.options.some(([value]) => value === to)) throw new EditError(t('Another option has this value.'));
  for (const { holder, key } of optionValuesOf(form, environment, field, from)) set(holder, key, to);
  rewrite(form, environment, node, to, ({ comparedWith }) => comparedWith.filter((token) => token.text === from));
  for (const variant of [node, ...maps(node, 'instances')]) {
    const options = optionsIn(get(variant, 'options'));
    if (options.every(([value]) => value !== from)) continue;
    setOptions(
      variant,
      options.map(([value, label]) => [value === from ? to : value, label]),
    );
  }
}

const valueFor = (label: string): string => slugOf(label) || 'option';

/** It also differs from the values of stored answers. */
export function freeOptionValue(
  field: Field | undefined,
  environment: Environment,
  label: string,
  except?: string,
): string {
  const published = (field && environment.published.get(fullName(field))) ?? [];
  const others = (field?.options ?? []).map(([value]) => value).filter((value) => value !== except);
  return unique(valueFor(label), [...others, ...published]);
}

/** The value follows the label in the same way as a field's name. `holder` is the field or one of its instances. */
export function setOptionLabel(
  form: YamlMap,
  environment: Environment,
  [node, holder]: [YamlMap, YamlMap],
  index: number,
  label: string,
): void {
  const field = fieldOf(form, environment, node);
  const options = optionsIn(get(holder, 'options'));
  const [value, old] = options[index] ?? [];
  if (value === undefined || old === undefined) return;
  copyTranslations(form, old, label);
  setOptions(holder, options.with(index, [value, label]));
  const isPublished = !field || environment.published.get(fullName(field))?.includes(value);
  if (!isPublished && (value === old || isMadeFrom(value, valueFor(old))) && field.type !== 'country') {
    renameOption(form, environment, node, value, freeOptionValue(field, environment, label, value));
  }
}

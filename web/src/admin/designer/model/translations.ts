// A translation is found by its text, so it must follow when the text changes.

import {
  type Collection,
  type Value,
  type YamlMap,
  asText,
  child,
  entriesOf,
  isCollection,
  isMap,
  replaceEntries,
} from '../../yaml/values';

/** Each in its own language. */
export const LANGUAGES: Record<string, string> = {
  en: 'English',
  de: 'Deutsch',
  nl: 'Nederlands',
  fr: 'Français',
  es: 'Español',
  it: 'Italiano',
  pl: 'Polski',
  da: 'Dansk',
};

const TEXT_KEYS =
  'title label help text html placeholder message default subject thanks fromName add fileName template';
const IS_TEXT = new Set(TEXT_KEYS.split(' '));
const HAS_TEXTS = new Set(['options', 'messages', 'settings']);

const tablesOf = (form: YamlMap): YamlMap[] => [...(child(form, 'translations')?.values() ?? [])].filter(isMap);

/** The key of a text's translation. The gateway ignores white space around both. */
export function keyIn(table: YamlMap, text: string): string | undefined {
  return table.has(text.trim()) ? text.trim() : [...table.keys()].find((key) => key.trim() === text.trim());
}

/** Gives `to` the translations of `from`, unless it has its own. */
export function copyTranslations(
  form: YamlMap,
  from: string,
  to: string,
  change = (text: string): string => text,
): void {
  for (const table of tablesOf(form)) {
    const key = keyIn(table, from);
    if (key === undefined || !to.trim() || keyIn(table, to) !== undefined) continue;
    const copy: [string, Value] = [to.trim(), change(asText(table.get(key)))];
    replaceEntries(
      table,
      [...table].flatMap((entry) => (entry[0] === key ? [entry, copy] : [entry])),
    );
  }
}

/** The same, and also for a text that stays as it is: its translation may use an answer that it does not. */
export function changeTranslations(form: YamlMap, from: string, to: string, change: (text: string) => string): void {
  if (from !== to) return copyTranslations(form, from, to, change);
  for (const table of tablesOf(form)) {
    const translation = table.get(from.trim());
    if (typeof translation === 'string') table.set(from.trim(), change(translation));
  }
}

/** For each collection, its texts by their key. Options go by position, since their keys can change too. */
function textsOf(form: YamlMap): Map<Collection, Map<string, string>> {
  const found = new Map<Collection, Map<string, string>>();
  function visit(holder: Collection, areAllTexts: boolean): void {
    const texts = new Map<string, string>();
    for (const [index, [key, value]] of entriesOf(holder).entries()) {
      if (isCollection(value) && !(holder === form && key === 'translations')) visit(value, HAS_TEXTS.has(key));
      else if (areAllTexts || IS_TEXT.has(key)) texts.set(areAllTexts ? `${index}` : key, asText(value).trim());
    }
    found.set(holder, texts);
  }
  visit(form, false);
  return found;
}

/** Runs an edit. A changed text keeps its translations, and a removed one takes them along. */
export function keepingTranslations<T>(form: YamlMap, edit: () => T): T {
  if (!tablesOf(form).length) return edit();
  const before = textsOf(form);
  const result = edit();
  const after = textsOf(form);
  for (const [holder, texts] of after) {
    const old = before.get(holder);
    const stayed = new Set(texts.values());
    for (const [key, text] of old ?? []) {
      const isInPlace = !/^\d/.test(key) || (old?.size === texts.size && !stayed.has(text));
      if (isInPlace && texts.get(key) !== text) copyTranslations(form, text, texts.get(key) ?? '');
    }
  }
  const [was, is] = [before, after].map((all) => new Set([...all.values()].flatMap((texts) => [...texts.values()])));
  for (const table of tablesOf(form)) {
    for (const key of table.keys()) if (was?.has(key.trim()) && !is?.has(key.trim())) table.delete(key);
  }
  return result;
}

// The admin page's texts. English is written in the source, and is the key of the German text.

import common from './de/common.json';
import designer from './de/designer.json';
import forms from './de/forms.json';
import pages from './de/pages.json';
import profiles from './de/profiles.json';

const STORAGE_KEY = 't3gate-language';
const GERMAN = new Map(Object.entries<string>({ ...common, ...designer, ...forms, ...pages, ...profiles }));

export type Language = 'en' | 'de';

function preferred(): Language {
  // The form model also runs in Node, for its tests.
  if (typeof document === 'undefined') return 'en';
  const wanted = [localStorage.getItem(STORAGE_KEY) ?? '', ...navigator.languages];
  return wanted.find((tag) => /^(de|en)\b/.test(tag))?.startsWith('de') ? 'de' : 'en';
}

export const language: Language = preferred();

/** For dates and numbers: the browser's own variant of the language, if it has one. */
export const locale: string = globalThis.navigator?.languages?.find((tag) => tag.startsWith(language)) ?? language;

/** Texts are translated when their module loads, so the page loads again. */
export function switchLanguage(to: Language): void {
  localStorage.setItem(STORAGE_KEY, to);
  location.reload();
}

/** `text` must be written out, so that `check-texts.js` finds it. `{name}` in it is replaced by that value. */
export function t(text: string, values: Record<string, string | number> = {}): string {
  const translated = (language === 'de' && GERMAN.get(text)) || text;
  return translated.replace(/\{(\w+)\}/g, (marker, name: string) => values[name]?.toString() ?? marker);
}

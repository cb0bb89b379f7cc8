// What profiles, forms and repository items have in common: a named text with revisions.

import type { Extension } from '@codemirror/state';

export interface Stored {
  name: string;
  text: string;
  revision: number;
}

export interface Kind {
  /** As in the API: `Profile` gives `createProfile` and `profileHistory`. */
  type: string;
  /** Whole sentences, since a noun cannot be put into one in every language. */
  texts: { create: string; noneOpen: string; missing: (name: string) => string };
  section: string;
  /** The API's name for the text. */
  textField: string;
  language: () => Extension;
  samples: Record<string, { description: string; text: string }>;
}

export function queryName({ type }: Pick<Kind, 'type'>): string {
  return type.charAt(0).toLowerCase() + type.slice(1);
}

export function storedFields({ textField }: Kind): string {
  return `name revision text: ${textField}`;
}

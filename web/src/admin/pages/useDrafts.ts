// Properties that are typed but not saved. They outlive the selection and every reload of the tree.

import { useState } from 'preact/hooks';
import { useLeaveGuard } from '../route';
import type { Values } from './record';

export interface Draft {
  uid: number;
  language: number;
  /** Names the page and the language in the list of unsaved work. */
  label: string;
  /** What each field held before it was typed in, to notice someone else's change to it. */
  base: Values;
  typed: Partial<Values>;
}

export interface Drafts {
  all: Draft[];
  find: (uid: number, language: number) => Draft | undefined;
  /** `change` gets the newest draft, and gives `undefined` to drop it. */
  update: (uid: number, language: number, change: (draft: Draft | undefined) => Draft | undefined) => void;
}

export function useDrafts(): Drafts {
  const [all, setAll] = useState<Draft[]>([]);
  useLeaveGuard(all.length > 0);
  const findIn = (drafts: Draft[], uid: number, language: number): Draft | undefined =>
    drafts.find((draft) => draft.uid === uid && draft.language === language);
  return {
    all,
    find: (uid, language) => findIn(all, uid, language),
    update: (uid, language, change) =>
      setAll((drafts) => {
        const old = findIn(drafts, uid, language);
        const [others, changed] = [drafts.filter((draft) => draft !== old), change(old)];
        return changed && Object.keys(changed.typed).length ? [...others, changed] : others;
      }),
  };
}

// The changes in the tree that can be undone, the newest first.

import { useEffect, useState } from 'preact/hooks';
import { ApiError } from '../api';
import { t } from '../i18n';
import { type Page, titleOf } from './page';

const NOTE_MS = 5000;

interface Done {
  message: string;
  /** The page as the change left it. Undoing expects its version, so that it overwrites no later edit. */
  page: Page;
  undo?: (page: Page) => Promise<Page>;
}

export interface Undo {
  message: string | undefined;
  /** Missing while there is nothing to undo. */
  undoLast: (() => Promise<void>) | undefined;
  add: (done: Done) => void;
  clear: () => void;
}

export function useUndo(): Undo {
  const [stack, setStack] = useState<Required<Done>[]>([]);
  // An object, so that the same words twice start the timer again.
  const [note, setNote] = useState<{ text: string } | null>(null);
  useEffect(() => {
    if (!note) return;
    const timer = setTimeout(() => setNote(null), NOTE_MS);
    return () => clearTimeout(timer);
  }, [note]);

  function add({ message, page, undo }: Done): void {
    // After a change without an undo, Ctrl-Z must not reach an older one.
    setStack((older) => (undo ? [{ message, page, undo }, ...older] : []));
    setNote(undo ? null : { text: message });
  }

  async function revert(done: Required<Done>): Promise<void> {
    const drop = (): void => setStack((all) => all.filter((other) => other !== done));
    try {
      const page = await done.undo(done.page);
      drop();
      setNote({ text: t('The change to “{title}” was undone.', { title: titleOf(page) }) });
    } catch (error) {
      // It can never succeed, and would block the older ones.
      if (error instanceof ApiError && error.code === 'STALE') drop();
      throw error;
    }
  }

  const [last] = stack;
  return {
    message:
      note && last
        ? t('{note} Next to undo: {change}', { note: note.text, change: last.message })
        : (note?.text ?? last?.message),
    undoLast: last && (() => revert(last)),
    add,
    clear: () => (setStack([]), setNote(null)),
  };
}

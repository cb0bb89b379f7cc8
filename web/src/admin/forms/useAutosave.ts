import { useEffect, useRef, useState } from 'preact/hooks';
import { SIGNED_IN, failureOf, useEvent } from '../hooks';
import { useLeaveGuard } from '../route';
import { ConflictError, type Draft } from './draft';

const PAUSE_MS = 500;
const RETRY_MS = 5000;

export interface Autosave {
  isSaved: boolean;
  error: Error | undefined;
  /** Runs a call of the draft. A conflict or a failure becomes the `error`. Says whether it succeeded. */
  run: (work: () => Promise<void>) => Promise<boolean>;
}

/** Saves the text after a pause in typing, and when the form is closed. */
export function useAutosave(draft: Draft, text: string): Autosave {
  const [{ error }, setOutcome] = useState<{ error?: Error; isOfCommand?: boolean }>({});
  const newest = useRef(text);
  newest.current = text;
  const isSaved = text === draft.savedText;

  async function save(): Promise<void> {
    const failure = await failureOf(draft.save(newest.current));
    // It may have waited behind Publish, whose refusal nobody has read yet.
    setOutcome((last) => (!failure && last.isOfCommand && last.error !== error ? { ...last } : { error: failure }));
  }

  async function run(work: () => Promise<void>): Promise<boolean> {
    const failure = await failureOf(work());
    setOutcome({ error: failure, isOfCommand: true });
    return !failure;
  }

  useEffect(() => {
    const isWaiting = !isSaved && !(error instanceof ConflictError);
    const timer = isWaiting ? setTimeout(save, error ? RETRY_MS : PAUSE_MS) : undefined;
    return () => clearTimeout(timer);
  }, [text, isSaved, error]);
  useEffect(() => () => void save(), []);
  useEvent(SIGNED_IN, () => void save());
  useEvent<KeyboardEvent>('keydown', (event) => {
    if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    void save();
  });
  useLeaveGuard(!isSaved && !!error);
  useEvent('beforeunload', (event) => isSaved || (void save(), event.preventDefault()));
  return { isSaved, error, run };
}

// Saves the text of a form, one call at a time. It goes on after the form is closed, until all is saved.

import { session } from '../api';
import { EditHistory } from '../designer/model/history';
import { failureOf } from '../hooks';
import { t } from '../i18n';
import { ConflictError, Draft, type Saved } from './draft';

const PAUSE_MS = 500;
const RETRY_MS = 5000;
const FINISH_MS = 5000;

/** An event on the window: the state of an `Autosave` has changed. */
export const SAVING_CHANGED = 't3gate-saving-changed';

/** By name, those that have work left, or an error that nobody has read. */
export const unfinished = new Map<string, Autosave>();

addEventListener('beforeunload', (event) => {
  for (const autosave of unfinished.values()) {
    if (autosave.isSaved) continue;
    void autosave.save();
    event.preventDefault();
  }
});

/** Gives the calls a moment to end, and says what has not. */
export async function finishSaving(): Promise<string[]> {
  const calls = [...unfinished.values()].map((autosave) => autosave.synchronize());
  await Promise.race([Promise.all(calls), new Promise((resolve) => setTimeout(resolve, FINISH_MS))]);
  return [...unfinished.values()].map(({ summary }) => summary);
}

const isAboutDraft = (error: unknown): error is ConflictError =>
  error instanceof ConflictError && !error.isAboutPublishing;

export class Autosave {
  readonly draft: Draft;
  readonly history: EditHistory;
  /** It ends when the text is saved. */
  saveError: Error | undefined;
  /** It stays until it is dismissed, or nothing is left to publish. */
  publishError: Error | undefined;
  isPublishing = false;
  isDeleted = false;
  private textToPublish: string | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private waitingSave: Promise<void> | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(name: string, saved: Saved) {
    this.draft = new Draft(name, saved);
    this.history = new EditHistory(this.draft.savedText);
  }

  get isSaved(): boolean {
    return this.isDeleted || this.draft.holds(this.text);
  }

  get conflict(): ConflictError | undefined {
    return [this.saveError, this.publishError].find((error) => error instanceof ConflictError);
  }

  /** An error that is no conflict. */
  get failure(): Error | undefined {
    return [this.publishError, this.saveError].find((error) => error && !(error instanceof ConflictError));
  }

  /** What is unfinished, for a reader who does not have the form open. */
  get summary(): string {
    const { name } = this.draft;
    return this.isPublishing || (this.publishError && !this.saveError)
      ? t('Your changes to {name} may not be published.', { name })
      : t('Your changes to {name} are not saved.', { name });
  }

  /** To be called after each edit. */
  schedule(): void {
    clearTimeout(this.timer);
    if (!this.isSaved && !(this.saveError instanceof ConflictError))
      this.timer = setTimeout(() => this.save(), this.saveError ? RETRY_MS : PAUSE_MS);
    if (!this.isSaved || this.isPublishing || this.publishError) unfinished.set(this.draft.name, this);
    else if (unfinished.get(this.draft.name) === this) unfinished.delete(this.draft.name);
  }

  save(): Promise<void> {
    // One that waits takes the newest text, so a second would only delay other calls.
    this.waitingSave ??= this.inTurn(() => {
      this.waitingSave = undefined;
      return this.write();
    });
    return this.waitingSave;
  }

  /** Saves after all other calls, and notices what others have done meanwhile. */
  synchronize(): Promise<void> {
    return this.inTurn(() => (this.draft.invalidate(), this.write()));
  }

  /** Saves the text over the one of the conflict. */
  keepMine({ saved }: ConflictError): Promise<void> {
    return this.inTurn(() => (this.draft.adopt(saved), this.write()));
  }

  /** Undo brings the own text back. */
  takeTheirs(conflict: ConflictError): Promise<void> {
    return this.inTurn(async () => {
      try {
        const text = await this.draft.fetchTheirs(conflict);
        this.publishError = undefined;
        if (text === undefined) this.isDeleted = true;
        else this.history.setText(text);
        await this.write();
      } catch (error) {
        if (!(error instanceof ConflictError)) throw error;
        this.record(error);
      }
    });
  }

  publish(over?: Saved): Promise<void> {
    const { text } = this;
    [this.isPublishing, this.textToPublish] = [true, text];
    // A conflict stays on the screen, since another may follow it.
    if (!over) this.publishError = undefined;
    this.report();
    return this.inTurn(async () => {
      try {
        await this.draft.publish(text, over);
        this.publishError = undefined;
      } catch (error) {
        this.record(error as Error);
      }
      this.isPublishing = false;
    });
  }

  dismissPublishError(): void {
    this.publishError = undefined;
    this.report();
  }

  /** It is an edit like any other, so Undo takes it back. */
  discard(): Promise<void> {
    return this.inTurn(async () => {
      this.history.setText(await this.draft.fetchPublished());
      await this.write();
    });
  }

  remove(): Promise<void> {
    return this.inTurn(async () => {
      try {
        await this.draft.remove(this.text);
        [this.isDeleted, this.publishError] = [true, undefined];
      } catch (error) {
        if (!isAboutDraft(error)) throw error;
        this.saveError = error;
      }
    });
  }

  private get text(): string {
    return this.history.document.text;
  }

  private get isPublishErrorOutdated(): boolean {
    const wasAnswerLost = !this.conflict && this.draft.published?.definition === this.textToPublish;
    return wasAnswerLost || (this.isSaved && !this.draft.exists) || isAboutDraft(this.saveError);
  }

  private record(error: Error): void {
    if (isAboutDraft(error)) this.saveError = error;
    else this.publishError = error;
  }

  private async write(): Promise<void> {
    // After signing out, it waits for the next token.
    if (this.isDeleted || !session.token) return;
    this.saveError = await failureOf(this.draft.save(this.text));
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.queue.then(work).finally(() => {
      if (this.isSaved) this.saveError = undefined;
      if (this.isPublishErrorOutdated) this.publishError = undefined;
      this.report();
    });
    this.queue = done.catch(() => {});
    return done;
  }

  private report(): void {
    this.schedule();
    dispatchEvent(new Event(SAVING_CHANGED));
  }
}

// Keeps a form's draft on the server, and notices when someone else has changed it.

import { ApiError, mutate, request } from '../api';

export interface Saved {
  form: { revision: number; definition: string } | null;
  draft: { version: string; baseRevision: number; definition: string } | null;
}

export const SAVED = `form(name: $name) { revision definition } draft: formDraft(name: $name) { version baseRevision definition }`;

/** Another text is on the server than the one that this page has last seen. */
export class ConflictError extends Error {
  constructor(
    readonly saved: Saved,
    readonly text: string,
    readonly isAboutPublishing: boolean,
  ) {
    super();
  }
}

const isStale = (error: unknown): boolean => error instanceof ApiError && error.code === 'STALE';

export async function saveDraft(
  name: string,
  definition: string,
  baseRevision = 0,
  expectedVersion?: string,
): Promise<string> {
  const input = { name, definition, baseRevision, expectedVersion };
  const call = 'saveFormDraft(input: $input)';
  return (
    await mutate<{ draft: { version: string } }>('$input: SaveFormDraftInput!', call, { input }, 'draft { version }')
  ).draft.version;
}

export class Draft {
  published: Saved['form'] = null;
  /** The draft on the server, or else the published text. */
  savedText = '';
  private version: string | undefined;
  private baseRevision = 0;
  /** Its answer may have been lost. */
  private lastSent: string | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly name: string,
    saved: Saved,
  ) {
    this.adopt(saved);
  }

  get exists(): boolean {
    return this.version !== undefined;
  }

  /** Goes on from what the server has. */
  adopt({ form, draft }: Saved): void {
    this.published = form;
    this.savedText = (draft ?? form)?.definition ?? '';
    this.version = draft?.version;
    this.baseRevision = draft?.baseRevision ?? form?.revision ?? 0;
  }

  save(text: string): Promise<void> {
    return this.inTurn(() => this.write(text));
  }

  /** With `over`, it follows a revision that someone else has published meanwhile. */
  publish(text: string, over?: Saved): Promise<void> {
    return this.inTurn(async () => {
      if (over) {
        [this.published, this.baseRevision] = [over.form, over.form?.revision ?? 0];
        this.version = await saveDraft(this.name, text, this.baseRevision, this.version);
        this.savedText = text;
      }
      await this.write(text);
      if (!this.exists) return;
      try {
        const { form } = await this.call<Saved>('publishFormDraft', 'form { revision definition }');
        this.adopt({ form, draft: null });
      } catch (error) {
        if (!isStale(error)) throw error;
        const saved = await this.fetch();
        if (!saved.draft && saved.form?.definition === text) return this.adopt(saved);
        const isOurs = saved.draft?.version === this.version;
        throw new ConflictError(saved, ((isOurs ? null : saved.draft) ?? saved.form)?.definition ?? '', isOurs);
      }
    });
  }

  discard(): Promise<void> {
    return this.inTurn(async () => {
      if (this.exists) await this.call('discardFormDraft');
      this.adopt(await this.fetch());
    });
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.queue.then(work);
    this.queue = done.catch(() => {});
    return done;
  }

  private call<T>(field: string, selection?: string): Promise<T> {
    const variables = { name: this.name, version: this.version };
    return mutate<T>(
      '$name: String!, $version: String!',
      `${field}(name: $name, expectedVersion: $version)`,
      variables,
      selection,
    );
  }

  private fetch(): Promise<Saved> {
    return request<Saved>(`query($name: String!) { ${SAVED} }`, { name: this.name });
  }

  private async write(text: string, mayRetry = true): Promise<void> {
    if (text === this.savedText) return;
    const known = [this.savedText, this.lastSent, text];
    try {
      this.lastSent = text;
      if (this.exists && text === this.published?.definition) {
        await this.call('discardFormDraft');
        return this.adopt({ form: this.published, draft: null });
      }
      this.version = await saveDraft(this.name, text, this.baseRevision, this.version);
      this.savedText = text;
    } catch (error) {
      if (!isStale(error) || !mayRetry) throw error;
      const saved = await this.fetch();
      const theirs = (saved.draft ?? saved.form)?.definition ?? '';
      if (!known.includes(theirs)) throw new ConflictError(saved, theirs, false);
      this.adopt(saved);
      await this.write(text, false);
    }
  }
}

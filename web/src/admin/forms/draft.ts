// Keeps a form's draft on the server, and notices when someone else has changed it.

import { ApiError, mutate, request } from '../api';
import { t } from '../i18n';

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

  get isDeleted(): boolean {
    // When publishing, the draft is this page's own.
    return !this.saved.form && (this.isAboutPublishing || !this.saved.draft);
  }
}

const textOf = ({ form, draft }: Saved): string => (draft ?? form)?.definition ?? '';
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

/** Its calls must not overlap. */
export class Draft {
  published: Saved['form'] = null;
  /** The draft on the server, or else the published text. */
  savedText = '';
  private version: string | undefined;
  private baseRevision = 0;
  /** A text that the server may or may not have: its call is under way, or has failed. */
  private unconfirmed: string | undefined;

  constructor(
    readonly name: string,
    saved: Saved,
  ) {
    this.adopt(saved);
  }

  get exists(): boolean {
    return this.version !== undefined;
  }

  holds(text: string): boolean {
    return this.unconfirmed === undefined && text === this.savedText;
  }

  /** Goes on from what the server has. */
  adopt(saved: Saved): void {
    const { form, draft } = saved;
    this.published = form;
    this.savedText = textOf(saved);
    this.version = draft?.version;
    this.baseRevision = draft?.baseRevision ?? form?.revision ?? 0;
    this.unconfirmed = undefined;
  }

  /** Makes the next save look at what the server has. */
  invalidate(): void {
    this.unconfirmed ??= this.savedText;
  }

  async save(text: string, mayRetry = true): Promise<void> {
    if (this.unconfirmed !== undefined) this.adoptIfKnown(await this.fetch(), text);
    if (text === this.savedText) return;
    try {
      if (!this.exists || text !== this.published?.definition) return await this.write(text);
      this.unconfirmed = text;
      await this.call('discardFormDraft');
      // Another revision may have been published meanwhile.
      this.adoptIfKnown(await this.fetch(), text);
    } catch (error) {
      if (!isStale(error) || !mayRetry) throw error;
      await this.save(text, false);
    }
  }

  /** With `over`, it follows a revision that someone else has published meanwhile. */
  async publish(text: string, over?: Saved): Promise<void> {
    await this.save(text);
    if (!this.exists) return;
    if (over) {
      this.baseRevision = over.form?.revision ?? 0;
      await this.write(text);
    }
    try {
      this.unconfirmed = text;
      const { form } = await this.call<Saved>('publishFormDraft', 'form { revision definition }');
      this.adopt({ form, draft: null });
    } catch (error) {
      if (!isStale(error)) throw error;
      const saved = await this.fetch();
      this.adoptIfKnown(saved, text);
      if (this.exists) throw new ConflictError(saved, saved.form?.definition ?? '', true);
    }
  }

  /** The newest published text. Saving it ends the draft. */
  async fetchPublished(): Promise<string> {
    const saved = await this.fetch();
    if (!saved.form) throw new ApiError(t('There is no form named {name}', { name: this.name }), 'NOT_FOUND');
    if (saved.draft) this.published = saved.form;
    else this.adopt(saved);
    return saved.form.definition;
  }

  /** The newest text of the other side of a conflict, or none if they have deleted the form. */
  async fetchTheirs({ isAboutPublishing, isDeleted }: ConflictError): Promise<string | undefined> {
    const saved = await this.fetch();
    const isOwnDraft = isAboutPublishing && this.exists && saved.draft?.version === this.version;
    const theirs = isOwnDraft ? saved.form : (saved.draft ?? saved.form);
    // The own text is now the last one, which the user did not know.
    if (!theirs && !isDeleted) throw new ConflictError(saved, '', isAboutPublishing);
    if (isOwnDraft && !theirs) await this.call('discardFormDraft');
    else this.adopt(saved);
    return theirs?.definition;
  }

  /** Deletes the form and its draft. If it stops halfway, it can be called again. */
  async remove(text: string): Promise<void> {
    const saved = await this.fetch();
    if (!saved.form && !saved.draft) return;
    this.adoptIfKnown(saved, text);
    if (saved.form) {
      const variables = { name: this.name, revision: saved.form.revision };
      await mutate('$name: String!, $revision: Int', 'deleteForm(name: $name, expectedRevision: $revision)', variables);
      this.published = null;
    }
    if (this.exists) await this.call('discardFormDraft');
  }

  private adoptIfKnown(saved: Saved, text: string): void {
    if ([this.savedText, this.unconfirmed, text].includes(textOf(saved))) return this.adopt(saved);
    this.unconfirmed ??= text;
    throw new ConflictError(saved, textOf(saved), false);
  }

  private async write(text: string): Promise<void> {
    this.unconfirmed = text;
    this.version = await saveDraft(this.name, text, this.baseRevision, this.version);
    [this.savedText, this.unconfirmed] = [text, undefined];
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
}

// The changes to a page, whether a key, a button or a drag asks for them.

import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { ApiError, mutate } from '../api';
import { useAction, useQuery } from '../hooks';
import { t } from '../i18n';
import { Ask, TextQuestion } from '../ui/Dialog';
import { Problem } from '../ui/states';
import { PAGE, type Page, titleOf } from './page';
import { PagePicker, uidIn } from './pickers';
import { RenameDialog, type Titles } from './RenameDialog';
import { UndoNotice } from './UndoNotice';
import type { Row } from './useTree';
import { useUndo } from './useUndo';

export type Command = 'create' | 'rename' | 'hide' | 'move' | 'delete' | 'restore';

export interface Editing {
  start: (command: Command, page: Page) => void;
  move: (page: Page, pid: number, afterUid: number | undefined) => void;
  /** Withdraws every offer to undo, since something that has no undo was saved. */
  forget: () => void;
  /** The open dialog, and the last error. */
  view: JSX.Element;
  /** The last change, with the offer to undo it. */
  notice: JSX.Element;
}

function MoveQuestions({ page }: { page: Page }): JSX.Element {
  const [pid, setPid] = useState<number | null>(page.pid);
  const parent = useQuery<{ page: { subpages: { nodes: { uid: number; title: string }[] } } | null }>(
    'query($pid: Int!) { page(uid: $pid, includeInvisible: true) { subpages(first: 1000) { nodes { uid title } } } }',
    { pid: pid ?? 0 },
  );
  const siblings = parent.data?.page?.subpages.nodes.filter(({ uid }) => uid !== page.uid) ?? [];
  return (
    <>
      <PagePicker
        label={t('New parent: its uid, or a word of its title')}
        name="pid"
        initial={`${page.pid}`}
        onChange={setPid}
      />
      <label class="field">
        {t('Place')}
        <select name="after">
          <option value="">{t('First')}</option>
          {siblings.map((sibling) => (
            <option key={sibling.uid} value={sibling.uid}>
              {t('After {title}', { title: titleOf(sibling) })}
            </option>
          ))}
        </select>
      </label>
    </>
  );
}

/** `onChanged` gets the page to select, and a branch to open. */
export function useEditing(rows: Row[], onChanged: (select: number, open: number) => Promise<unknown>): Editing {
  const [asked, setAsked] = useState<{ command: Command; page: Page } | null>(null);
  const history = useUndo();
  const direct = useAction();
  // An undo runs long after it was made, and must reload the branches that are open by then.
  const newest = useRef(onChanged);
  newest.current = onChanged;
  const rowOf = ({ uid }: Page): Row | undefined => rows.find(({ key }) => key === `${uid}`);
  const named = (page: Page): { title: string } => ({ title: titleOf(page) });

  async function change(declarations: string, call: string, variables: object): Promise<Page> {
    const { page } = await mutate<{ page: Page }>(declarations, call, variables, `page { ${PAGE} }`);
    await newest.current(page.deleted ? page.pid : page.uid, page.pid);
    return page;
  }
  const withInput = (verb: string, input: object): Promise<Page> =>
    change(`$input: ${verb.charAt(0).toUpperCase()}${verb.slice(1)}PageInput!`, `${verb}Page(input: $input)`, {
      input,
    });
  const update = ({ uid, pid, version }: Page, values: object): Promise<Page> =>
    withInput('update', { uid, expectedVersion: version, ...values }).catch(async (error: unknown) => {
      // Shows the newer page, on which a second try can succeed.
      if (error instanceof ApiError && error.code === 'STALE') await newest.current(uid, pid);
      throw error;
    });
  const restore = ({ uid, version }: Page): Promise<Page> =>
    change('$uid: Int!, $version: String', 'restorePage(uid: $uid, expectedVersion: $version)', { uid, version });
  const run = (work: () => Promise<void>): void => void (direct.isBusy || direct.run(work));

  async function toggleHidden(page: Page): Promise<void> {
    history.add({
      page: await update(page, { hidden: !page.hidden }),
      message: page.hidden
        ? t('“{title}” is no longer hidden.', named(page))
        : t('“{title}” is now hidden from visitors.', named(page)),
      undo: (changed) => update(changed, { hidden: page.hidden }),
    });
  }

  async function rename(page: Page, titles: Titles, overwritten: Titles): Promise<void> {
    history.add({
      page: await update(page, titles),
      message: t('“{title}” was renamed.', named(page)),
      undo: (changed) => update(changed, overwritten),
    });
  }

  async function move(page: Page, pid: number, afterUid: number | null | undefined): Promise<void> {
    // The old place is known only if the tree shows the page.
    const [{ uid }, row] = [page, rowOf(page)];
    const previous = row?.siblings.slice(0, row.siblings.indexOf(row.page)).findLast(({ deleted }) => !deleted);
    history.add({
      page: await withInput('move', { uid, pid, afterUid }),
      message: t('“{title}” was moved.', named(page)),
      undo:
        row &&
        (({ version }) => withInput('move', { uid, pid: page.pid, afterUid: previous?.uid, expectedVersion: version })),
    });
  }

  async function remove(page: Page, recursive: boolean): Promise<void> {
    history.add({
      page: await change('$uid: Int!, $recursive: Boolean!', 'deletePage(uid: $uid, recursive: $recursive)', {
        uid: page.uid,
        recursive,
      }),
      message: t('“{title}” was deleted.', named(page)),
      undo: restore,
    });
  }

  function start(command: Command, page: Page): void {
    direct.clear();
    if (command === 'hide') run(() => toggleHidden(page));
    else if (command === 'restore')
      run(async () => history.add({ page: await restore(page), message: t('“{title}” was restored.', named(page)) }));
    else setAsked({ command, page });
  }

  function dialog(command: Command, page: Page): JSX.Element {
    const onClose = (): void => setAsked(null);
    const submit = {
      create: async ({ title, isVisible }: Record<string, string>) => {
        await withInput('create', { pid: page.uid, title, hidden: !isVisible });
        history.clear();
      },
      move: async ({ pid, after }: Record<string, string>) => {
        const parent = uidIn(pid);
        if (parent === null) throw new Error(t('Pick a parent from the suggestions, or type its uid'));
        await move(page, parent, uidIn(after));
      },
      delete: ({ recursive }: Record<string, string>) => remove(page, !!recursive),
    };
    return command === 'create' ? (
      <Ask
        title={t('New page below “{title}”', named(page))}
        verb={t('Create')}
        onSubmit={submit.create}
        onClose={onClose}
      >
        <TextQuestion label={t('Title')} name="title" />
        <label class="check">
          <input type="checkbox" name="isVisible" /> {t('Show it to visitors at once')}
        </label>
      </Ask>
    ) : command === 'rename' ? (
      <RenameDialog page={page} onRename={rename} onClose={onClose} />
    ) : command === 'move' ? (
      <Ask title={t('Move “{title}”', named(page))} verb={t('Move')} onSubmit={submit.move} onClose={onClose}>
        <MoveQuestions page={page} />
      </Ask>
    ) : (
      <Ask
        title={t('Delete “{title}”?', named(page))}
        verb={t('Delete')}
        isDanger
        onSubmit={submit.delete}
        onClose={onClose}
      >
        <p>{t('It goes with its translations and its content. You can restore it under “Show deleted”.')}</p>
        <label class="check">
          <input type="checkbox" name="recursive" /> {t('Delete the pages below it too')}
        </label>
      </Ask>
    );
  }

  const { undoLast } = history;
  return {
    start,
    move: (page, pid, afterUid) => run(() => move(page, pid, afterUid)),
    forget: history.clear,
    notice: <UndoNotice message={history.message} onUndo={undoLast && (() => run(undoLast))} onClose={history.clear} />,
    view: (
      <>
        <Problem error={direct.error} />
        {asked && dialog(asked.command, asked.page)}
      </>
    ),
  };
}

// The changes to a page, whether a key, a button or a drag asks for them.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mutate } from '../api';
import { useAction, useQuery } from '../hooks';
import { Ask, TextQuestion } from '../ui/Dialog';
import { Problem } from '../ui/states';
import { type Page, titleOf } from './page';
import { PagePicker, uidIn } from './pickers';

export type Command = 'create' | 'rename' | 'hide' | 'move' | 'delete' | 'restore';

export interface Editing {
  start: (command: Command, page: Page) => void;
  move: (page: Page, pid: number, afterUid: number | undefined) => void;
  /** The open dialog, and the last error. */
  view: JSX.Element;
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
        label="New parent: its uid, or a word of its title"
        name="pid"
        initial={`${page.pid}`}
        onChange={setPid}
      />
      <label class="field">
        Place
        <select name="after">
          <option value="">First</option>
          {siblings.map((sibling) => (
            <option key={sibling.uid} value={sibling.uid}>
              After {titleOf(sibling)}
            </option>
          ))}
        </select>
      </label>
    </>
  );
}

/** `onChanged` gets the page to select, and a branch to open. */
export function useEditing(onChanged: (select: number, open: number) => Promise<unknown>): Editing {
  const [asked, setAsked] = useState<{ command: Command; page: Page } | null>(null);
  const direct = useAction();

  async function change(declarations: string, call: string, variables: object): Promise<void> {
    const { page } = await mutate<{ page: Page }>(declarations, call, variables, 'page { uid pid deleted }');
    await onChanged(page.deleted ? page.pid : page.uid, page.pid);
  }
  const withInput = (verb: string, input: object): Promise<void> =>
    change(`$input: ${verb.charAt(0).toUpperCase()}${verb.slice(1)}PageInput!`, `${verb}Page(input: $input)`, {
      input,
    });
  const update = ({ uid, version }: Page, values: object): Promise<void> =>
    withInput('update', { uid, expectedVersion: version, ...values });
  const run = (work: () => Promise<void>): void => void (direct.isBusy || direct.run(work));

  function start(command: Command, page: Page): void {
    direct.clear();
    if (command === 'hide') run(() => update(page, { hidden: !page.hidden }));
    else if (command === 'restore') run(() => change('$uid: Int!', 'restorePage(uid: $uid)', { uid: page.uid }));
    else setAsked({ command, page });
  }

  function dialog(command: Command, page: Page): JSX.Element {
    const [title, uid, onClose] = [`“${titleOf(page)}”`, page.uid, () => setAsked(null)];
    const submit = {
      create: ({ title, isVisible }: Record<string, string>) =>
        withInput('create', { pid: uid, title, hidden: !isVisible }),
      rename: ({ title }: Record<string, string>) => update(page, { title }),
      move: async ({ pid, after }: Record<string, string>) => {
        if (uidIn(pid) === null) throw new Error('Pick a parent from the suggestions, or type its uid');
        await withInput('move', { uid, pid: uidIn(pid), afterUid: uidIn(after) });
      },
      delete: ({ recursive }: Record<string, string>) =>
        change('$uid: Int!, $recursive: Boolean!', 'deletePage(uid: $uid, recursive: $recursive)', {
          uid,
          recursive: !!recursive,
        }),
    };
    return command === 'create' ? (
      <Ask title={`New page below ${title}`} verb="Create" onSubmit={submit.create} onClose={onClose}>
        <TextQuestion label="Title" name="title" />
        <label class="check">
          <input type="checkbox" name="isVisible" /> Show it to visitors at once
        </label>
      </Ask>
    ) : command === 'rename' ? (
      <Ask title={`Rename ${title}`} verb="Rename" onSubmit={submit.rename} onClose={onClose}>
        <TextQuestion label="Title" name="title" initial={page.title} />
      </Ask>
    ) : command === 'move' ? (
      <Ask title={`Move ${title}`} verb="Move" onSubmit={submit.move} onClose={onClose}>
        <MoveQuestions page={page} />
      </Ask>
    ) : (
      <Ask title={`Delete ${title}?`} verb="Delete" isDanger onSubmit={submit.delete} onClose={onClose}>
        <p>It goes with its translations and its content. You can restore it under “Show deleted”.</p>
        <label class="check">
          <input type="checkbox" name="recursive" /> Delete the pages below it too
        </label>
      </Ask>
    );
  }

  return {
    start,
    move: ({ uid }, pid, afterUid) => run(() => withInput('move', { uid, pid, afterUid })),
    view: (
      <>
        <Problem error={direct.error} />
        {asked && dialog(asked.command, asked.page)}
      </>
    ),
  };
}

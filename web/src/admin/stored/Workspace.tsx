// One stored text while it is edited: saving, conflicts, history, and the other things to do with it.

import type { ComponentChildren, JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { ApiError, mutate, request } from '../api';
import { useAction, useEvent, useQuery } from '../hooks';
import { t } from '../i18n';
import { go, useLeaveGuard } from '../route';
import { Ask, TextQuestion, isDialogOpen } from '../ui/Dialog';
import { Empty, Problem, When } from '../ui/states';
import { Conflict, History } from './History';
import { type Kind, type Stored, queryName, storedFields } from './kind';

export interface Draft<T> {
  saved: T;
  text: string;
  /** Counts the times that a stored text has replaced the typed one. */
  loads: number;
  setText: (text: string) => void;
  /** An editor whose newest text is still on its way says so, with the means to wait for it. */
  setPending: (pending: { text: () => Promise<string> } | null) => void;
  /** Runs before each save, and stops it by throwing. */
  setCheck: (check: () => void) => void;
}

interface Props<T> {
  kind: Kind;
  name: string;
  /** More fields of the stored item. */
  fields?: string;
  canRename?: boolean;
  onChanged: () => void;
  children: (draft: Draft<T>) => ComponentChildren;
}

export function Workspace<T extends Stored>(props: Props<T>): JSX.Element {
  const { kind, name, fields = '' } = props;
  const query = `query($name: String!) { item: ${queryName(kind)}(name: $name) { ${storedFields(kind)} ${fields} } }`;
  const loaded = useQuery<{ item: T | null }>(query, { name });
  const fetchNewest = async (): Promise<T | null> => (await request<{ item: T | null }>(query, { name })).item;
  return (
    <When loaded={loaded}>
      {({ item }) =>
        item ? <Open {...props} first={item} fetchNewest={fetchNewest} /> : <Empty title={kind.texts.missing(name)} />
      }
    </When>
  );
}

function Open<T extends Stored>(props: Props<T> & { first: T; fetchNewest: () => Promise<T | null> }): JSX.Element {
  const { kind, name, fields = '', canRename, first, fetchNewest, onChanged, children } = props;
  const [{ saved, loads }, setSaved] = useState({ saved: first, loads: 0 });
  const [text, setText] = useState(first.text);
  const [pending, setPending] = useState<{ text: () => Promise<string> } | null>(null);
  const [theirs, setTheirs] = useState<T | null>(null);
  const [dialog, setDialog] = useState<'history' | 'copy' | 'rename' | 'delete' | null>(null);
  const check = useRef<() => void>(() => {});
  const saving = useAction();
  const [isUnsaved, isBuiltIn] = [text !== saved.text || pending !== null, saved.revision === 0];
  const close = (): void => setDialog(null);
  useLeaveGuard(isUnsaved);
  useEvent<KeyboardEvent>('keydown', (event) => {
    if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (isUnsaved && !saving.isBusy && !isDialogOpen()) void saving.run(() => save(saved.revision));
  });

  function load(item: T): void {
    setSaved({ saved: item, loads: loads + 1 });
    setText(item.text);
    setPending(null);
    setTheirs(null);
    saving.clear();
    onChanged();
  }

  async function change(declarations: string, call: string, variables: object): Promise<T> {
    return (
      await mutate<{ item: T }>(
        declarations,
        call,
        variables,
        `item: ${queryName(kind)} { ${storedFields(kind)} ${fields} }`,
      )
    ).item;
  }

  async function save(expectedRevision: number): Promise<void> {
    check.current();
    const input = { name, [kind.textField]: pending ? await pending.text() : text };
    try {
      const item = await change(`$input: Update${kind.type}Input!`, `update${kind.type}(input: $input)`, {
        input: { ...input, expectedRevision },
      });
      setSaved({ saved: item, loads });
    } catch (error) {
      if (!(error instanceof ApiError) || !['STALE', 'NOT_FOUND'].includes(error.code)) throw error;
      const newest = await fetchNewest();
      if (newest) return setTheirs(newest);
      // Someone has deleted it meanwhile; saving brings it back.
      setSaved({
        saved: await change(`$input: Create${kind.type}Input!`, `create${kind.type}(input: $input)`, { input }),
        loads,
      });
    }
    setTheirs(null);
    onChanged();
  }

  async function restore(revision: number): Promise<void> {
    load(
      await change('$name: String!, $revision: Int', `restore${kind.type}(name: $name, revision: $revision)`, {
        name,
        revision,
      }),
    );
  }

  async function moveTo(verb: string, to = ''): Promise<void> {
    await mutate('$name: String!, $to: String!', `${verb}${kind.type}(name: $name, to: $to)`, { name, to });
    onChanged();
    go(kind.section, to);
  }

  async function remove(): Promise<void> {
    await mutate('$name: String!, $revision: Int', `delete${kind.type}(name: $name, expectedRevision: $revision)`, {
      name,
      revision: saved.revision,
    });
    onChanged();
    go(kind.section);
  }

  const lossWarning = isUnsaved && (
    <p class="notice">{t('This uses the saved text. Your unsaved changes will be lost.')}</p>
  );
  return (
    <>
      <div class="row">
        <h1>{name}</h1>
        <span class={isUnsaved ? 'badge warning' : 'badge'} role="status">
          {isUnsaved
            ? t('Unsaved changes')
            : isBuiltIn
              ? t('Built in')
              : t('Saved as revision {revision}', { revision: saved.revision })}
        </span>
        <div class="row end grow">
          <button onClick={() => setDialog('history')}>{t('History')}</button>
          <button onClick={() => setDialog('copy')}>{t('Copy')}</button>
          {canRename && !isBuiltIn && <button onClick={() => setDialog('rename')}>{t('Rename')}</button>}
          {!isBuiltIn && <button onClick={() => setDialog('delete')}>{t('Delete')}</button>}
          <button
            class="primary"
            disabled={!isUnsaved || saving.isBusy}
            onClick={() => saving.run(() => save(saved.revision))}
          >
            {t('Save')}
          </button>
        </div>
      </div>
      <Problem error={saving.error} />
      {children({ saved, text, loads, setText, setPending, setCheck: (newest) => (check.current = newest) })}
      {theirs && (
        <Conflict
          kind={kind}
          theirs={theirs}
          mine={text}
          onKeepMine={() => save(theirs.revision)}
          onTakeTheirs={async () => load((await fetchNewest()) ?? theirs)}
          onClose={() => setTheirs(null)}
        />
      )}
      {dialog === 'history' && (
        <History kind={kind} name={name} isUnsaved={isUnsaved} onRestore={restore} onClose={close} />
      )}
      {(dialog === 'copy' || dialog === 'rename') && (
        <Ask
          title={dialog === 'copy' ? t('Copy {name}', { name }) : t('Rename {name}', { name })}
          verb={dialog === 'copy' ? t('Copy') : t('Rename')}
          onSubmit={({ to }) => moveTo(dialog, to)}
          onClose={close}
        >
          <TextQuestion label={t('New name')} name="to" initial={dialog === 'copy' ? `${name}-copy` : name} />
          {dialog === 'rename' && <p class="muted">{t('Clients that use the old name in a URL will get a 404.')}</p>}
          {lossWarning}
        </Ask>
      )}
      {dialog === 'delete' && (
        <Ask title={t('Delete {name}?', { name })} verb={t('Delete')} isDanger onSubmit={remove} onClose={close}>
          <p>{t('It stops working at once. Its history stays, and you can restore it from the list.')}</p>
        </Ask>
      )}
    </>
  );
}

// The field types, groups, scripts and expressions that forms share.

import { yaml } from '@codemirror/lang-yaml';
import type { EditorView } from '@codemirror/view';
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import itemSchema from '../../../../schema/repository-item.schema.json';
import { DIAGNOSTICS, type Diagnostic, mutate, session } from '../api';
import { CodeEditor, reveal } from '../code/CodeEditor';
import { Findings } from '../code/Findings';
import { yamlWithSchema } from '../code/schemaCompletion';
import { TYPING_PAUSE, useAction, useQuery } from '../hooks';
import { t } from '../i18n';
import { mayLeave } from '../route';
import type { Kind, Stored } from '../stored/kind';
import { Library } from '../stored/Library';
import { type Draft, Workspace } from '../stored/Workspace';
import { Problem } from '../ui/states';
import { ITEM_SAMPLES } from './samples';

interface Item extends Stored {
  kind: 'FIELD_TYPE' | 'GROUP' | 'SCRIPT' | 'EXPRESSION' | null;
  folder: string | null;
  isLocked: boolean;
}

const KIND: Kind = {
  type: 'RepositoryItem',
  texts: {
    create: t('New item'),
    noneOpen: t('No item is open'),
    missing: (name) => t('There is no item named {name}', { name }),
  },
  section: 'repository',
  textField: 'definition',
  language: yaml,
  samples: ITEM_SAMPLES,
};
const FIELDS = 'kind folder isLocked';
const KINDS = { FIELD_TYPE: t('field type'), GROUP: t('group'), SCRIPT: t('script'), EXPRESSION: t('expression') };
const USAGE = { FIELD_TYPE: 'type: @', GROUP: 'use: @', SCRIPT: 'script: @', EXPRESSION: '@(…)' };

function note({ kind, isLocked }: Item): string {
  return [kind && KINDS[kind], isLocked && t('locked')].filter(Boolean).join(' · ');
}

function Editor({
  draft: { saved, text, setText },
  onLocked,
}: {
  draft: Draft<Item>;
  onLocked: () => void;
}): JSX.Element {
  const view = useRef<EditorView | null>(null);
  const locking = useAction();
  const isForbidden = saved.kind === 'SCRIPT' && session.role !== 'ADMIN';
  const checked = useQuery<{ result: { diagnostics: Diagnostic[] } }>(
    `query($text: String!) { result: validateRepositoryItem(definition: $text) { ${DIAGNOSTICS} } }`,
    { text },
    TYPING_PAUSE,
  );
  const diagnostics = checked.data?.result.diagnostics;
  const toggleLock = (): Promise<void> =>
    mutate('$name: String!, $locked: Boolean!', 'lockRepositoryItem(name: $name, locked: $locked)', {
      name: saved.name,
      locked: !saved.isLocked,
    }).then(onLocked);
  return (
    <section class="pane grow" aria-label={t('Editor')}>
      <div class="bar">
        <h2>{t('Definition')}</h2>
        <span class="muted grow">
          {saved.kind && <code>{USAGE[saved.kind].replace('@', saved.name)}</code>} {t('in a form')}
        </span>
        <button disabled={isForbidden} onClick={() => mayLeave() && locking.run(toggleLock)}>
          {saved.isLocked ? t('Unlock') : t('Lock')}
        </button>
      </div>
      {isForbidden && <p class="notice">{t('Only an administrator can change a script.')}</p>}
      <Problem error={locking.error ?? checked.error} />
      <CodeEditor
        key={saved.isLocked}
        label={t('Definition')}
        text={text}
        extensions={yamlWithSchema(itemSchema)}
        onChange={saved.isLocked || isForbidden ? undefined : setText}
        diagnostics={diagnostics ?? []}
        viewRef={view}
      />
      {diagnostics && <Findings all={diagnostics} onPick={(found) => view.current && reveal(view.current, found)} />}
    </section>
  );
}

export function Repository({ path: [open] }: { path: string[] }): JSX.Element {
  const [locks, setLocks] = useState(0);
  const samples = Object.entries(ITEM_SAMPLES).filter(
    ([, { text }]) => session.role === 'ADMIN' || !text.startsWith('kind: script'),
  );
  return (
    <Library
      kind={{ ...KIND, samples: Object.fromEntries(samples) }}
      title={t('Repository')}
      fields={FIELDS}
      note={note}
      folderOf={(item) => item.folder}
      open={open}
    >
      {(name, onChanged) => (
        <Workspace<Item> key={`${name} ${locks}`} kind={KIND} name={name} fields={FIELDS} onChanged={onChanged}>
          {(draft) => <Editor draft={draft} onLocked={() => (setLocks(locks + 1), onChanged())} />}
        </Workspace>
      )}
    </Library>
  );
}

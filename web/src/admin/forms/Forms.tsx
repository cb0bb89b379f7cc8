import { yaml } from '@codemirror/lang-yaml';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mutate, request, urlOf } from '../api';
import { useAction } from '../hooks';
import { go, mayLeave } from '../route';
import type { Kind, Stored } from '../stored/kind';
import { Library } from '../stored/Library';
import { type Draft, Workspace } from '../stored/Workspace';
import { Ask } from '../ui/Dialog';
import { CopyableUrl, Switch } from '../ui/inputs';
import { Problem } from '../ui/states';
import { save } from './files';
import { FormEditor } from './FormEditor';
import { Outbox } from './Outbox';
import { FORM_SAMPLES } from './samples';
import { Submissions } from './Submissions';

const KIND: Kind = {
  type: 'Form',
  noun: 'form',
  section: 'forms',
  textField: 'definition',
  language: yaml,
  samples: FORM_SAMPLES,
};

function Import({ onChanged }: { onChanged: () => void }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  async function submit({ file, name, replace }: Record<string, string | File>): Promise<void> {
    const { form } = await mutate<{ form: { name: string } }>(
      '$bundle: String!, $name: String, $replace: Boolean!',
      'importForm(bundle: $bundle, name: $name, replace: $replace)',
      { bundle: await (file as File).text(), name: name || null, replace: !!replace },
      'form { name }',
    );
    onChanged();
    go(KIND.section, form.name);
  }
  return (
    <>
      <button onClick={() => mayLeave() && setOpen(true)}>Import a form</button>
      {isOpen && (
        <Ask title="Import a form" verb="Import" onSubmit={submit} onClose={() => setOpen(false)}>
          <label class="field">
            Exported file
            <input type="file" name="file" accept=".json" required />
          </label>
          <label class="field">
            Name, if it is to change
            <input name="name" autocomplete="off" />
          </label>
          <label class="check">
            <input type="checkbox" name="replace" />
            Replace a form and repository items of the same names
          </label>
        </Ask>
      )}
    </>
  );
}

function Tabs({ draft }: { draft: Draft<Stored> }): JSX.Element {
  const { name } = draft.saved;
  const [tab, setTab] = useState<'editor' | 'submissions' | 'outbox'>('editor');
  const exporting = useAction();
  async function exportForm(): Promise<void> {
    const query = 'query($name: String!) { form(name: $name) { bundle } }';
    save(`${name}.form.json`, (await request<{ form: { bundle: string } }>(query, { name })).form.bundle);
  }
  return (
    <>
      <div class="row">
        <Switch
          label="View"
          value={tab}
          onChange={setTab}
          options={[
            ['editor', 'Editor'],
            ['submissions', 'Submissions'],
            ['outbox', 'Outbox'],
          ]}
        />
        <CopyableUrl url={urlOf(`forms/${name}`)} />
        <div class="row end grow">
          <button onClick={() => exporting.run(exportForm)}>Export</button>
        </div>
      </div>
      <Problem error={exporting.error} />
      {tab === 'editor' && <FormEditor draft={draft} />}
      {tab === 'submissions' && <Submissions name={name} />}
      {tab === 'outbox' && <Outbox name={name} />}
    </>
  );
}

export function Forms({ path: [open] }: { path: string[] }): JSX.Element {
  return (
    <Library<{ name: string; submissions: { totalCount: number } }>
      kind={KIND}
      title="Forms"
      fields="submissions(first: 0) { totalCount }"
      note={({ submissions }) => `${submissions.totalCount} stored`}
      open={open}
      tools={(onChanged) => <Import onChanged={onChanged} />}
    >
      {(name, onChanged) => (
        <Workspace key={name} kind={KIND} name={name} onChanged={onChanged}>
          {(draft) => <Tabs draft={draft} />}
        </Workspace>
      )}
    </Library>
  );
}

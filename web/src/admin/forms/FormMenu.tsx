// What else can be done with an open form: history, copy, export, discard and delete.

import { yaml } from '@codemirror/lang-yaml';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { request } from '../api';
import { useDesigner } from '../designer/context';
import { useAction } from '../hooks';
import { t } from '../i18n';
import { go } from '../route';
import { History } from '../stored/History';
import { Ask } from '../ui/Dialog';
import { Menu } from '../ui/Menu';
import { Toast } from '../ui/states';
import type { Autosave } from './autosave';
import { save } from './files';
import { NameQuestion, createDraft } from './NewForm';

export const FORM_KIND = { type: 'Form', language: yaml };

export function FormMenu({ autosave }: { autosave: Autosave }): JSX.Element {
  const { name, document, setText } = useDesigner();
  const [dialog, setDialog] = useState<'history' | 'copy' | 'discard' | 'delete'>();
  const [copyName, setCopyName] = useState(`${name}-copy`);
  const exporting = useAction();
  const { published } = autosave.draft;
  const close = (): void => setDialog(undefined);

  async function restore(revision: number): Promise<void> {
    const query =
      'query($name: String!, $before: Int) { all: formHistory(name: $name, before: $before, first: 1) { text } }';
    const [found] = (await request<{ all: { text: string }[] }>(query, { name, before: revision + 1 })).all;
    if (found) setText(found.text);
  }

  async function exportBundle(): Promise<void> {
    const query = 'query($name: String!) { form(name: $name) { bundle } }';
    save(`${name}.form.json`, (await request<{ form: { bundle: string } }>(query, { name })).form.bundle);
  }

  async function remove(): Promise<void> {
    await autosave.remove();
    if (autosave.isDeleted) go('forms');
  }

  return (
    <>
      <Menu
        label={t('More')}
        opens="left"
        items={[
          !!published && {
            label: t('History'),
            help: t('Earlier published revisions'),
            onPick: () => setDialog('history'),
          },
          { label: t('Copy'), help: t('As a new draft'), onPick: () => setDialog('copy') },
          !!published && {
            label: t('Export'),
            help: t('The published form, with its repository items'),
            onPick: () => exporting.run(exportBundle),
          },
          {
            label: t('Download the YAML'),
            help: t('As you see it here'),
            onPick: () => save(`${name}.yaml`, document.text),
          },
          !!published && {
            label: t('Discard the changes'),
            isDisabled: autosave.isSaved && !autosave.draft.exists,
            onPick: () => setDialog('discard'),
          },
          { label: t('Delete the form'), onPick: () => setDialog('delete') },
        ]}
      />
      <Toast error={exporting.error} onClose={exporting.clear} />
      {dialog === 'history' && (
        <History
          kind={FORM_KIND}
          name={name}
          isUnsaved={document.text !== published?.definition}
          onRestore={restore}
          onClose={close}
        />
      )}
      {dialog === 'copy' && (
        <Ask
          title={t('Copy {name}', { name })}
          verb={t('Copy')}
          onSubmit={() => createDraft(copyName, document.text).then(() => go('forms', copyName))}
          onClose={close}
        >
          <NameQuestion value={copyName} onChange={setCopyName} />
        </Ask>
      )}
      {dialog === 'discard' && (
        <Ask
          title={t('Discard the changes?')}
          verb={t('Discard')}
          isDanger
          onSubmit={() => autosave.discard()}
          onClose={close}
        >
          <p>{t('The form goes back to what is published.')}</p>
        </Ask>
      )}
      {dialog === 'delete' && (
        <Ask title={t('Delete {name}?', { name })} verb={t('Delete')} isDanger onSubmit={remove} onClose={close}>
          <p>
            {published
              ? t(
                  'It stops working at once, and unpublished changes are lost. Its submissions stay, and you can restore it from the list.',
                )
              : t('It is only a draft, which cannot be restored.')}
          </p>
        </Ask>
      )}
    </>
  );
}

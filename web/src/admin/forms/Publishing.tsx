// The state of the draft, the form's problems, and the Publish button.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useDesigner } from '../designer/context';
import type { Finding } from '../designer/findings';
import { typeAndTitle } from '../designer/model/elements';
import { partAround } from '../designer/model/structure';
import { t } from '../i18n';
import { Conflict } from '../stored/History';
import { Dialog } from '../ui/Dialog';
import { ConflictError, type Draft } from './draft';
import { FORM_KIND } from './FormMenu';
import type { Autosave } from './useAutosave';
import { FindingMark } from '../designer/FindingList';

interface Props {
  draft: Draft;
  autosave: Autosave;
}

export function DraftState({ draft, autosave: { isSaved, error } }: Props): JSX.Element {
  const [kind, text] = !isSaved
    ? error
      ? ['error', t('Not saved')]
      : ['', t('Saving…')]
    : draft.exists
      ? ['', t('Draft saved')]
      : ['good', t('Published')];
  return (
    <span class={`badge ${kind}`} role="status">
      {text}
    </span>
  );
}

function Problems({ onPublish, onClose }: { onPublish?: () => void; onClose: () => void }): JSX.Element {
  const { form, findings, show } = useDesigner();
  const hasErrors = findings.some(({ isError }) => isError);
  function open({ path, diagnostic }: Finding): void {
    const key = diagnostic.path?.split('.')[0] ?? '';
    onClose();
    show(path, !key ? 'yaml' : key === 'translations' ? key : key === 'embedOrigins' ? 'share' : undefined);
  }
  return (
    <Dialog title={hasErrors ? t('Mend this before you publish') : t('Have a look at this')} onClose={onClose}>
      <div class="items problems">
        {findings.map((finding) => {
          const part = partAround(form, finding.path);
          return (
            <button onClick={() => open(finding)}>
              <FindingMark isError={finding.isError} /> {finding.text}
              <small>{typeAndTitle(part)}</small>
            </button>
          );
        })}
      </div>
      <div class="row end">
        <button onClick={onClose}>{t('Close')}</button>
        {onPublish && !hasErrors && (
          <button class="primary" onClick={() => (onClose(), onPublish())}>
            {t('Publish anyway')}
          </button>
        )}
      </div>
    </Dialog>
  );
}

export function Publishing({ draft, autosave }: Props): JSX.Element {
  const { name, document, rendering, findings, setText } = useDesigner();
  const [dialog, setDialog] = useState<'problems' | 'publish'>();
  const [dismissed, setDismissed] = useState<Error>();
  const [isBusy, setBusy] = useState(false);
  const { text } = document;
  const conflict = autosave.error instanceof ConflictError ? autosave.error : undefined;
  const errors = findings.filter(({ isError }) => isError).length;

  async function publish(): Promise<void> {
    setBusy(true);
    await autosave.run(() => draft.publish(text));
    setBusy(false);
  }

  async function keepMine({ saved, isAboutPublishing }: ConflictError): Promise<void> {
    if (!isAboutPublishing) draft.adopt(saved);
    await autosave.run(() => (isAboutPublishing ? draft.publish(text, saved) : draft.save(text)));
  }

  /** Undo brings the own text back. */
  function takeTheirs({ saved, text: theirs }: ConflictError): void {
    draft.adopt(saved);
    setText(theirs);
    void autosave.run(() => draft.save(theirs));
  }

  return (
    <>
      {findings.length > 0 && (
        <button class={errors ? 'count error' : 'count'} onClick={() => setDialog('problems')}>
          {errors ? t('Errors: {count}', { count: errors }) : t('Warnings: {count}', { count: findings.length })}
        </button>
      )}
      {conflict && conflict === dismissed && (
        <button onClick={() => setDismissed(undefined)}>{t('Resolve the conflict')}</button>
      )}
      <button
        class="primary"
        disabled={isBusy || rendering?.document !== document || (!draft.exists && autosave.isSaved)}
        onClick={() => (findings.length ? setDialog('publish') : publish())}
      >
        {t('Publish')}
      </button>
      {dialog && (
        <Problems onPublish={dialog === 'publish' ? publish : undefined} onClose={() => setDialog(undefined)} />
      )}
      {conflict && conflict !== dismissed && (
        <Conflict
          kind={FORM_KIND}
          theirs={{ name, text: conflict.text, revision: conflict.saved.form?.revision ?? 0 }}
          explanation={
            conflict.isAboutPublishing
              ? t('The form was published again after this draft was begun. Yours would change it like this:')
              : t('Someone has changed this form, perhaps you in another tab. Yours would change it like this:')
          }
          mine={text}
          onKeepMine={() => keepMine(conflict)}
          onTakeTheirs={() => takeTheirs(conflict)}
          onClose={() => setDismissed(conflict)}
        />
      )}
    </>
  );
}

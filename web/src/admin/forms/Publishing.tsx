// The state of the draft, the form's problems, and the Publish button.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useDesigner } from '../designer/context';
import { FindingMark } from '../designer/FindingList';
import type { Finding } from '../designer/findings';
import { typeAndTitle } from '../designer/model/elements';
import { partAround } from '../designer/model/structure';
import { t } from '../i18n';
import { go } from '../route';
import { Conflict } from '../stored/History';
import { Dialog } from '../ui/Dialog';
import type { Autosave } from './autosave';
import type { ConflictError } from './draft';
import { FORM_KIND } from './FormMenu';

interface Props {
  autosave: Autosave;
}

export function DraftState({ autosave: { draft, isSaved, saveError } }: Props): JSX.Element {
  const [kind, text] = !isSaved
    ? saveError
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

function explanationOf({ isAboutPublishing, isDeleted }: ConflictError): string {
  if (isDeleted) return t('Someone has deleted this form, perhaps you in another tab. Yours would bring it back:');
  return isAboutPublishing
    ? t('The form was published again after this draft was begun. Yours would change it like this:')
    : t('Someone has changed this form, perhaps you in another tab. Yours would change it like this:');
}

export function Publishing({ autosave }: Props): JSX.Element {
  const { name, document, rendering, findings } = useDesigner();
  const [dialog, setDialog] = useState<'problems' | 'publish'>();
  const [dismissed, setDismissed] = useState<Error>();
  const { draft, conflict } = autosave;
  const errors = findings.filter(({ isError }) => isError).length;
  const publish = (): void => void autosave.publish();

  async function takeTheirs(found: ConflictError): Promise<void> {
    await autosave.takeTheirs(found);
    if (autosave.isDeleted) go('forms');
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
        disabled={autosave.isPublishing || rendering?.document !== document || (!draft.exists && autosave.isSaved)}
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
          explanation={explanationOf(conflict)}
          mine={document.text}
          isPublishing={conflict.isAboutPublishing}
          onKeepMine={() =>
            conflict.isAboutPublishing ? autosave.publish(conflict.saved) : autosave.keepMine(conflict)
          }
          onTakeTheirs={() => takeTheirs(conflict)}
          onClose={() => (conflict.isAboutPublishing ? autosave.dismissPublishError() : setDismissed(conflict))}
        />
      )}
    </>
  );
}

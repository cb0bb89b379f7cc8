// Two texts side by side in time: the revisions of one, and a conflict between two people's.

import { unifiedMergeView } from '@codemirror/merge';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { CodeEditor } from '../code/CodeEditor';
import { useAction, useQuery } from '../hooks';
import { t } from '../i18n';
import { Dialog } from '../ui/Dialog';
import { Empty, Problem, Time, When } from '../ui/states';
import { type Kind, type Stored, queryName } from './kind';

const PER_PART = 20;

type Compared = Pick<Kind, 'type' | 'language'>;

interface Revision {
  revision: number;
  text: string | null;
  origin: string;
  createdAt: string;
}

function Diff({ kind, before, after }: { kind: Compared; before: string; after: string }): JSX.Element {
  const diff = unifiedMergeView({ original: before, mergeControls: false, collapseUnchanged: {} });
  return <CodeEditor label={t('Differences')} text={after} extensions={[kind.language(), diff]} />;
}

interface HistoryProps {
  kind: Compared;
  name: string;
  isUnsaved: boolean;
  onRestore: (revision: number) => Promise<void>;
  onClose: () => void;
}

export function History({ kind, name, isUnsaved, onRestore, onClose }: HistoryProps): JSX.Element {
  const [before, setBefore] = useState<number | null>(null);
  const [index, setIndex] = useState(0);
  const restoring = useAction();
  // One more than is listed, so that the last has something to be compared with.
  const loaded = useQuery<{ all: Revision[] }>(
    `query($name: String!, $before: Int) {
      all: ${queryName(kind)}History(name: $name, before: $before, first: ${PER_PART + 1}) { revision text origin createdAt }
    }`,
    { name, before },
  );
  const [picked, earlier] = loaded.data?.all.slice(index) ?? [];
  const restore = async (revision: number): Promise<unknown> =>
    (await restoring.run(() => onRestore(revision))) && onClose();
  const turnTo = (revision: number | null): void => (setBefore(revision), setIndex(0));
  return (
    <Dialog title={t('History of {name}', { name })} isWide isBusy={restoring.isBusy} onClose={onClose}>
      <When loaded={loaded}>
        {({ all }) =>
          picked ? (
            <div class="history">
              <div class="items">
                {before !== null && <button onClick={() => turnTo(null)}>{t('Newest')}</button>}
                {all.slice(0, PER_PART).map(({ revision, origin, createdAt }, at) => (
                  <button key={revision} aria-current={at === index} onClick={() => setIndex(at)}>
                    {t('Revision {revision}', { revision })}
                    <small>
                      {origin}, <Time of={createdAt} />
                    </small>
                  </button>
                ))}
                {all[PER_PART] && (
                  <button onClick={() => turnTo(all[PER_PART - 1]?.revision ?? null)}>{t('Older')}</button>
                )}
              </div>
              <Diff key={picked.revision} kind={kind} before={earlier?.text ?? ''} after={picked.text ?? ''} />
            </div>
          ) : (
            <Empty title={t('It has never been saved')} />
          )
        }
      </When>
      <Problem error={restoring.error} />
      <div class="row end">
        {picked && (
          <p class="muted grow">
            {t('What revision {revision} changed.', { revision: picked.revision })}{' '}
            {isUnsaved && t('Restoring drops your unsaved changes.')}
          </p>
        )}
        <button disabled={restoring.isBusy} onClick={onClose}>
          {t('Close')}
        </button>
        {picked?.text && (
          <button class="primary" disabled={restoring.isBusy} onClick={() => restore(picked.revision)}>
            {t('Restore revision {revision}', { revision: picked.revision })}
          </button>
        )}
      </div>
    </Dialog>
  );
}

interface ConflictProps {
  kind: Compared;
  theirs: Stored;
  mine: string;
  /** Instead of the one about revisions. */
  explanation?: string;
  isPublishing?: boolean;
  onKeepMine: () => Promise<void>;
  onTakeTheirs: () => Promise<void>;
  onClose: () => void;
}

export function Conflict({
  kind,
  theirs,
  mine,
  explanation,
  isPublishing,
  onKeepMine,
  onTakeTheirs,
  onClose,
}: ConflictProps): JSX.Element {
  const { isBusy, error, run } = useAction();
  const [firstShown] = useState(theirs.text);
  return (
    <Dialog title={t('Someone else has saved meanwhile')} isWide isBusy={isBusy} onClose={onClose}>
      {theirs.text !== firstShown && (
        <div class="notice" role="alert">
          {t('It has changed again. Please check the new difference.')}
        </div>
      )}
      <p>
        {explanation ??
          t('Your text is not saved yet. This is what it would change in their revision {revision}:', {
            revision: theirs.revision,
          })}
      </p>
      <Diff key={theirs.text} kind={kind} before={theirs.text} after={mine} />
      <Problem error={error} />
      <div class="row end">
        <button disabled={isBusy} onClick={onClose}>
          {t('Keep editing')}
        </button>
        <button disabled={isBusy} onClick={() => run(onTakeTheirs)}>
          {t('Drop mine, load theirs')}
        </button>
        <button class="primary" disabled={isBusy} onClick={() => run(onKeepMine)}>
          {isPublishing ? t('Publish mine over theirs') : t('Save mine over theirs')}
        </button>
      </div>
    </Dialog>
  );
}

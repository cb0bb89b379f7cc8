// One submission, with its files, its PDFs and its deliveries.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mutate, request } from '../api';
import { FILE, type SentFile, saveSent } from '../forms/files';
import { useAction, useQuery } from '../hooks';
import { t } from '../i18n';
import { Ask, Dialog } from '../ui/Dialog';
import { Empty, Problem, Time, When } from '../ui/states';

interface Submission {
  createdAt: string;
  revision: number;
  pdfs: string[];
  answers: { field: string; label: string; displayValue: string; values: string[]; isFile: boolean }[];
  deliveries: { target: string; state: string; error: string | null }[];
}

const QUERY = `query($id: ID!) { submission(id: $id) {
  createdAt revision pdfs answers { field label displayValue values isFile } deliveries { target state error }
} }`;

interface Props {
  id: string;
  onDeleted: () => void;
  onClose: () => void;
}

export function SubmissionDialog({ id, onDeleted, onClose }: Props): JSX.Element {
  const loaded = useQuery<{ submission: Submission | null }>(QUERY, { id });
  const [isDeleting, setDeleting] = useState(false);
  const downloading = useAction();
  const submission = loaded.data?.submission;

  /** `call` has the variable `$name`. */
  function download(call: string, name: string): void {
    const query = `query($id: ID!, $name: String!) { submission(id: $id) { sent: ${call} ${FILE} } }`;
    void downloading.run(async () =>
      saveSent((await request<{ submission: { sent: SentFile } }>(query, { id, name })).submission.sent),
    );
  }

  async function remove(): Promise<void> {
    await mutate('$id: ID!', 'deleteSubmission(id: $id)', { id });
    onDeleted();
    onClose();
  }

  return (
    <>
      <Dialog title={t('Submission {id}', { id })} isWide onClose={onClose}>
        <When loaded={loaded}>
          {() =>
            submission ? (
              <>
                <p class="muted">
                  <Time of={submission.createdAt} /> · {t('Revision {revision}', { revision: submission.revision })}
                </p>
                {submission.deliveries.map(
                  ({ target, state, error }) =>
                    state === 'FAILED' && (
                      <p class="notice error">
                        {t('The delivery to {target} has failed: {error}', { target, error: error ?? '' })}
                      </p>
                    ),
                )}
                <dl class="facts">
                  {submission.answers.map(({ field, label, displayValue, values, isFile }) => (
                    <>
                      <dt>{label}</dt>
                      <dd class={isFile ? 'row' : 'lines'}>
                        {isFile
                          ? values.map((name, index) => (
                              <button
                                class="link"
                                onClick={() => download(`file(field: $name, index: ${index})`, field)}
                              >
                                {name}
                              </button>
                            ))
                          : displayValue || '–'}
                      </dd>
                    </>
                  ))}
                </dl>
              </>
            ) : (
              <Empty title={t('It has been deleted')} />
            )
          }
        </When>
        <Problem error={downloading.error} />
        <div class="row end">
          <button onClick={onClose}>{t('Close')}</button>
          {submission?.pdfs.map((pdf, _, all) => (
            <button disabled={downloading.isBusy} onClick={() => download('document(id: $name)', pdf)}>
              {t('Download the PDF')} {all.length > 1 && `(${pdf})`}
            </button>
          ))}
          {submission && <button onClick={() => setDeleting(true)}>{t('Delete submission')}</button>}
        </div>
      </Dialog>
      {isDeleting && (
        <Ask
          title={t('Delete submission {id}?', { id })}
          verb={t('Delete')}
          isDanger
          onSubmit={remove}
          onClose={() => setDeleting(false)}
        >
          <p>{t('Its files and its e-mail in the outbox go with it. This cannot be undone.')}</p>
        </Ask>
      )}
    </>
  );
}

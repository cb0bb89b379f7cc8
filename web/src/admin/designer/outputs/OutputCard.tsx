// What an output would store or send.

import type { JSX } from 'preact';
import { type SentFile, saveSent } from '../../forms/files';
import { useAction } from '../../hooks';
import { t } from '../../i18n';
import { StaticFrame } from '../../ui/StaticFrame';
import { Problem } from '../../ui/states';

export interface OutputPreview {
  kind: 'STORE' | 'EMAIL' | 'TABLE' | 'HTTP' | 'DOWNLOAD' | 'REDIRECT';
  awaitsConfirmation: boolean;
  target: string | null;
  subject: string | null;
  body: string | null;
  isHtml: boolean;
  error: string | null;
  files: string[];
  answers: { label: string; displayValue: string }[];
}

export const OUTPUT_PREVIEW =
  'kind awaitsConfirmation target subject body isHtml error files answers { label displayValue }';

const TITLES = {
  STORE: t('Stored answers'),
  EMAIL: t('E-mail'),
  TABLE: t('Row of a table'),
  HTTP: t('Post to another system'),
  DOWNLOAD: t('Download'),
  REDIRECT: t('Go to a TYPO3 page'),
};

function onPaper(root: HTMLElement): void {
  Object.assign(root.style, { padding: '12px', background: '#fff' });
}

interface Props {
  output: OutputPreview;
  fetchFile: (index: number) => Promise<SentFile | null | undefined>;
}

export function OutputCard({ output, fetchFile }: Props): JSX.Element {
  const { kind, awaitsConfirmation, target, subject, body, isHtml, error, files, answers } = output;
  const downloading = useAction();
  async function download(index: number): Promise<void> {
    const file = await fetchFile(index);
    if (!file) throw new Error(t('A test does not upload files.'));
    saveSent(file);
  }
  const facts = [
    [t('To'), target],
    [kind === 'EMAIL' ? t('Subject') : t('Name'), subject],
    ...answers.map(({ label, displayValue }) => [label, displayValue || '–']),
  ].filter(([, value]) => value !== null);
  return (
    <article class="output-card stack tight" aria-label={TITLES[kind]}>
      <div class="row">
        <h3>{TITLES[kind]}</h3>
        {awaitsConfirmation && <span class="badge">{t('after the confirmation')}</span>}
      </div>
      {error && <p class="notice error">{error}</p>}
      {facts.length > 0 && (
        <dl class="facts">
          {facts.map(([name, value]) => (
            <>
              <dt>{name}</dt>
              <dd class="lines">{value}</dd>
            </>
          ))}
        </dl>
      )}
      {files.length > 0 && (
        <div class="row">
          {files.map((name, index) => (
            <button disabled={downloading.isBusy} onClick={() => downloading.run(() => download(index))}>
              ↓ {name}
            </button>
          ))}
        </div>
      )}
      <Problem error={downloading.error} />
      {body !== null &&
        (isHtml ? (
          <StaticFrame title={files[0] ?? TITLES[kind]} html={body} decorate={onPaper} />
        ) : (
          <p class="lines">{body}</p>
        ))}
    </article>
  );
}

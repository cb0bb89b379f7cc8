// Plays the form as a visitor. The gateway stores and sends nothing, and says what it would have.

import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { FromFrame, ToFrame } from '../../frame/messages';
import { DIAGNOSTICS, type Diagnostic, request, urlOf } from '../api';
import { FILE, type SentFile, saveSent } from '../forms/files';
import { useAction, useEvent } from '../hooks';
import { t } from '../i18n';
import { Choice, Switch, Text } from '../ui/inputs';
import { Empty, Problem } from '../ui/states';
import { child, has, maps, text } from '../yaml/values';
import { useDesigner } from './context';
import { FindingList } from './FindingList';
import { findingsOf } from './findings';
import { LANGUAGES } from './model/translations';
import { OUTPUT_PREVIEW, OutputCard, type OutputPreview } from './outputs/OutputCard';

interface Step {
  html: string | null;
  nonce: string;
  state: string;
  redirect: string | null;
  outputs: OutputPreview[];
  diagnostics: Diagnostic[];
}

/** The same input makes the same outputs again, which is how their files are fetched. */
interface Result {
  output: OutputPreview;
  input: object;
  index: number;
}

const STEP = `html nonce state redirect outputs { ${OUTPUT_PREVIEW} } ${DIAGNOSTICS}`;

async function play<T>(input: object, fields: string): Promise<T> {
  return (
    await request<{ step: T }>(`query($input: TestFormInput!) { step: testForm(input: $input) { ${fields} } }`, {
      input,
    })
  ).step;
}

async function fileOf({ input, index }: Result, file: number): Promise<SentFile | null | undefined> {
  return (await play<{ outputs: { file: SentFile | null }[] }>(input, `outputs { file(index: ${file}) ${FILE} }`))
    .outputs[index]?.file;
}

function Run({
  start,
  isPhone,
}: {
  start: { definition: string; language: string; query: string };
  isPhone: boolean;
}): JSX.Element {
  const { form } = useDesigner();
  const frame = useRef<HTMLIFrameElement>(null);
  const state = useRef<string | undefined>(undefined);
  const [step, setStep] = useState<Step>();
  const [results, setResults] = useState<Result[]>([]);
  const action = useAction();
  const { definition } = start;
  const tell = (message: ToFrame): void => frame.current?.contentWindow?.postMessage(message, '*');

  async function advance(input: object): Promise<void> {
    const next = await play<Step>(input, STEP).catch((error: Error) => {
      tell({ kind: 'failed' });
      throw error;
    });
    state.current = next.state;
    setStep(next);
    setResults((earlier) => [...earlier, ...next.outputs.map((output, index) => ({ output, input, index }))]);
    tell(next.html === null ? { kind: 'failed' } : { kind: 'page', html: next.html, nonce: next.nonce });
  }

  async function receive(message: FromFrame): Promise<void> {
    if (message.kind === 'download') {
      const result = results.findLast(
        ({ output }) => output.kind === 'DOWNLOAD' && message.name.includes(output.files[0] ?? ''),
      );
      const file = result && (await fileOf(result, 0));
      return file ? saveSent(file) : undefined;
    }
    const input = { definition, state: state.current, post: message.body };
    if (message.kind === 'post') return advance({ ...input, uploads: message.uploads });
    tell({ kind: 'update', id: message.id, html: (await play<Step>({ ...input, isLive: true }, 'html')).html });
  }

  useEvent<MessageEvent<FromFrame>>('message', ({ source, data }) => {
    if (source === frame.current?.contentWindow) void action.run(() => receive(data));
  });

  return (
    <div class="panes test-run">
      <section class="pane" aria-label={t('Form')}>
        <Problem error={action.error} />
        {step?.redirect && <p class="notice">{t('The visitor would now go to {url}', { url: step.redirect })}</p>}
        <div class={isPhone ? 'device phone' : 'device'}>
          {/* Writing a page into the frame counts as loading it too. */}
          <iframe
            ref={frame}
            title={t('The page as a visitor sees it')}
            src={urlOf('admin/frame')}
            onLoad={() => state.current ?? action.run(() => advance(start))}
          />
        </div>
      </section>
      <section class="pane" aria-label={t('What would have been sent')}>
        <h2 class="bar plain">{t('What would have been sent')}</h2>
        <div class="settings stack" tabIndex={0}>
          <FindingList all={findingsOf(form, step?.diagnostics ?? [])} />
          {results.map((result) => (
            <OutputCard output={result.output} fetchFile={(index) => fileOf(result, index)} />
          ))}
          {!results.length && (
            <Empty title={t('Nothing yet')}>
              <p>{t('Fill in the form and send it. Nothing is stored, and nobody gets an e-mail.')}</p>
            </Empty>
          )}
        </div>
      </section>
    </div>
  );
}

export function TestRunView(): JSX.Element {
  const { form, document, rendering, fields, findings } = useDesigner();
  const languages = [text(form, 'language') || 'en', ...(child(form, 'translations')?.keys() ?? [])];
  const [language, setLanguage] = useState(languages[0] ?? '');
  const [device, setDevice] = useState<'desktop' | 'phone'>('desktop');
  const [typedQuery, setTypedQuery] = useState('');
  const [run, setRun] = useState({ number: 0, query: '' });
  const isChecked = rendering?.document === document;
  const hasPreloads = fields.some(({ node }) => [node, ...maps(node, 'instances')].some((it) => has(it, 'preload')));
  const errors = findings.filter(({ isError }) => isError);
  return (
    <>
      <div class="row toolbar">
        <Switch
          label={t('Screen')}
          value={device}
          onChange={setDevice}
          options={[
            ['desktop', t('Computer')],
            ['phone', t('Phone')],
          ]}
        />
        {languages.length > 1 && (
          <Choice
            label={t('Language')}
            value={language}
            onChange={setLanguage}
            options={languages.map((tag) => [tag, LANGUAGES[tag] ?? tag])}
          />
        )}
        {hasPreloads && (
          <Text
            label={t('The link ends in')}
            value={typedQuery}
            onChange={setTypedQuery}
            placeholder={t('?topic=roses')}
          />
        )}
        <button onClick={() => setRun({ number: run.number + 1, query: typedQuery })}>{t('Start again')}</button>
      </div>
      {isChecked && errors.length > 0 && (
        <Empty title={t('The form has errors. Mend those first.')}>
          <FindingList all={errors} />
        </Empty>
      )}
      {isChecked && !errors.length && (
        <Run
          key={`${run.number} ${language}`}
          start={{ definition: document.text, language, query: run.query }}
          isPhone={device === 'phone'}
        />
      )}
    </>
  );
}

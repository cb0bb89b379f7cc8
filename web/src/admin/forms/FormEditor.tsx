// A form's YAML, beside one of its pages or output pages.

import { yaml } from '@codemirror/lang-yaml';
import { EditorView } from '@codemirror/view';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { DIAGNOSTICS, type Diagnostic, request, urlOf } from '../api';
import { CodeEditor, reveal } from '../code/CodeEditor';
import { Findings } from '../code/Findings';
import { xml } from '../code/languages';
import { useAction, useQuery } from '../hooks';
import type { Stored } from '../stored/kind';
import type { Draft } from '../stored/Workspace';
import { Choice, Text } from '../ui/inputs';
import { Empty, Problem, When } from '../ui/states';
import { FILE, type SentFile, saveSent } from './files';

interface Preview {
  diagnostics: Diagnostic[];
  languages: string[];
  pages: string[];
  outputPages: string[];
  page: string | null;
  html: string | null;
  text: string | null;
}

export const TYPING_PAUSE = 250;

function previewOf(fields: string): string {
  return `query($text: String!, $page: String, $answers: String, $language: String) {
    previewForm(definition: $text, page: $page, answers: $answers, language: $language) { ${fields} }
  }`;
}

/** The frame's own page is sandboxed, and shows what it is sent without running any of it. */
function Frame({ title, html }: { title: string; html: string }): JSX.Element {
  const frame = useRef<HTMLIFrameElement>(null);
  const show = (): void => frame.current?.contentWindow?.postMessage(html, '*');
  useEffect(show, [html]);
  return <iframe class="paper" ref={frame} title={title} src={urlOf('admin/frame')} onLoad={show} />;
}

export function FormEditor({ draft: { text, setText } }: { draft: Draft<Stored> }): JSX.Element {
  const [page, setPage] = useState<string | null>(null);
  const [answers, setAnswers] = useState('');
  const [language, setLanguage] = useState<string | null>(null);
  const view = useRef<EditorView | null>(null);
  const downloading = useAction();
  const variables = { text, page, answers, language };
  const query = previewOf(`${DIAGNOSTICS} languages pages outputPages page html text`);
  const loaded = useQuery<{ previewForm: Preview }>(query, variables, TYPING_PAUSE);
  const preview = loaded.data?.previewForm;
  const options = [
    ...(preview?.pages ?? []).map((id): [string, string] => [id, id]),
    ...(preview?.outputPages ?? []).map((id): [string, string] => [id, `${id} (output)`]),
  ];
  async function download(): Promise<void> {
    saveSent(
      (await request<{ previewForm: { file: SentFile } }>(previewOf(`file ${FILE}`), variables)).previewForm.file,
    );
  }
  return (
    <div class="panes">
      <section class="pane" aria-label="Editor">
        <h2 class="bar">Definition</h2>
        <CodeEditor
          label="Definition"
          text={text}
          extensions={yaml()}
          onChange={setText}
          diagnostics={preview?.diagnostics ?? []}
          viewRef={view}
        />
        {preview && (
          <Findings all={preview.diagnostics} onPick={(found) => view.current && reveal(view.current, found)} />
        )}
      </section>
      <section class="pane" aria-label="Preview" aria-busy={loaded.isLoading}>
        <div class="bar">
          <h2 class="grow">Preview</h2>
          {preview?.page && <Choice label="Page" value={preview.page} onChange={setPage} options={options} />}
          {preview && preview.languages.length > 1 && (
            <Choice
              label="Language"
              value={language ?? preview.languages[0] ?? ''}
              onChange={setLanguage}
              options={preview.languages.map((tag) => [tag, tag])}
            />
          )}
          <Text label="Answers" value={answers} onChange={setAnswers} placeholder="a=1&b=two" />
          {preview?.outputPages.includes(preview.page ?? '') && (
            <button disabled={downloading.isBusy} onClick={() => downloading.run(download)}>
              Download
            </button>
          )}
        </div>
        <Problem error={downloading.error} />
        <When loaded={loaded}>
          {({ previewForm: shown }) =>
            shown.html !== null ? (
              <Frame title="The page as a visitor sees it" html={shown.html} />
            ) : shown.text !== null ? (
              <CodeEditor label="Output" text={shown.text} extensions={[xml, EditorView.lineWrapping]} />
            ) : (
              <Empty title="No preview yet">
                <p>It appears as soon as the errors are mended.</p>
              </Empty>
            )
          }
        </When>
      </section>
    </div>
  );
}

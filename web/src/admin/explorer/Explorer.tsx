import type { CompletionContext } from '@codemirror/autocomplete';
import { EditorState } from '@codemirror/state';
import { keymap } from '@codemirror/view';
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { send, session } from '../api';
import { CodeEditor } from '../code/CodeEditor';
import { graphql, json } from '../code/languages';
import { useAction, useQuery } from '../hooks';
import { t } from '../i18n';
import { Check, Choice } from '../ui/inputs';
import { Empty, Problem, When } from '../ui/states';
import { Docs } from './Docs';
import { INTROSPECTION, type Type, complete } from './schema';

const SAMPLES: Record<string, string> = {
  [t('A menu')]:
    '{\n  rootPages {\n    title\n    children {\n      title\n      url\n      children { title url }\n    }\n  }\n}\n',
  [t('Search pages')]:
    '{\n  pages(search: "a", first: 5) {\n    nodes { uid title rootline { title } }\n    pageInfo { hasNextPage endCursor }\n  }\n}\n',
  [t('Invisible pages')]:
    '{\n  pages(includeInvisible: true, first: 30) {\n    nodes { title absence { message } }\n  }\n}\n',
  [t('Profiles')]: '{\n  profiles { name typeNum revision updatedAt }\n}\n',
  [t('Preview a text')]:
    '{\n  preview(typoscript: "dre_pt2xml.10.parameters.30 >") {\n    xml\n    diagnostics { line message }\n  }\n}\n',
};

/** Outside the component, so that a visit to another screen loses nothing. */
const kept = { query: SAMPLES[t('A menu')] ?? '', variables: '' };

function parseVariables(text: string): object {
  try {
    return JSON.parse(text.trim() || '{}') as object;
  } catch (error) {
    throw new Error(t('The variables are not JSON: {reason}', { reason: (error as Error).message }), { cause: error });
  }
}

export function Explorer(): JSX.Element {
  const [query, setQuery] = useState(kept.query);
  const [variables, setVariables] = useState(kept.variables);
  const [isAnonymous, setAnonymous] = useState(false);
  const [answer, setAnswer] = useState('');
  const running = useAction();
  const schema = useQuery<{ __schema: { types: Type[] } }>(INTROSPECTION);
  Object.assign(kept, { query, variables });

  const run = (): unknown =>
    running.run(async () =>
      setAnswer(
        JSON.stringify(await send(query, parseVariables(variables), isAnonymous ? null : session.token), null, 2),
      ),
    );
  const newest = useRef({ run, schema });
  newest.current = { run, schema };
  const autocomplete = (context: CompletionContext): unknown =>
    complete(context, newest.current.schema.data?.__schema.types ?? []);
  const runKey = keymap.of([{ key: 'Mod-Enter', run: () => (newest.current.run(), true) }]);
  const sample = Object.keys(SAMPLES).find((name) => SAMPLES[name] === query) ?? '';

  return (
    <main class="work">
      <h1>{t('GraphQL explorer')}</h1>
      <div class="panes three">
        <section class="pane" aria-label={t('Request')}>
          <div class="bar">
            <Choice
              label={t('Sample')}
              value={sample}
              onChange={(name) => setQuery(SAMPLES[name] ?? query)}
              options={[['', t('Your own')], ...Object.keys(SAMPLES).map((name): [string, string] => [name, name])]}
            />
            <button class="primary" title={t('Ctrl-Enter')} disabled={running.isBusy} onClick={run}>
              {t('Run')}
            </button>
          </div>
          <CodeEditor
            label={t('Query')}
            text={query}
            onChange={setQuery}
            extensions={[graphql, runKey, EditorState.languageData.of(() => [{ autocomplete }])]}
          />
          <h2 class="bar">{t('Variables')}</h2>
          <div class="short">
            <CodeEditor label={t('Variables')} text={variables} onChange={setVariables} extensions={[json, runKey]} />
          </div>
        </section>
        <section class="pane" aria-label={t('Response')} aria-busy={running.isBusy}>
          <div class="bar">
            <h2 class="grow">{t('Answer')}</h2>
            <Check label={t('Ask without the token')} value={isAnonymous} onChange={setAnonymous} />
          </div>
          <Problem error={running.error} />
          {answer ? (
            <CodeEditor label={t('Answer')} text={answer} extensions={json} />
          ) : (
            <Empty title={t('Run the query to see its answer')} />
          )}
        </section>
        <section class="pane" aria-label={t('Schema')}>
          <When loaded={schema}>{({ __schema }) => <Docs types={__schema.types} />}</When>
        </section>
      </div>
    </main>
  );
}

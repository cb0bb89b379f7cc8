// The form as it is stored, beside the page that it makes.

import type { EditorView } from '@codemirror/view';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import formSchema from '../../../../schema/form.schema.json';
import { CodeEditor, reveal } from '../code/CodeEditor';
import { Findings } from '../code/Findings';
import { yamlWithSchema } from '../code/schemaCompletion';
import { t } from '../i18n';
import { Choice } from '../ui/inputs';
import { StaticFrame } from '../ui/StaticFrame';
import { Empty } from '../ui/states';
import { text } from '../yaml/values';
import { useDesigner } from './context';
import { FIELD_TYPES, titleOf } from './model/elements';
import { pagesOf } from './model/structure';

export function YamlView(): JSX.Element {
  const { document, form, selected, page, rendering, environment, setText, select, endTyping } = useDesigner();
  const view = useRef<EditorView | null>(null);
  function showPart(path: string): void {
    select(path);
    if (view.current && path) reveal(view.current, { line: document.lineOf(path), column: 1 });
  }
  useLayoutEffect(() => {
    showPart(selected.path);
    return endTyping;
  }, []);
  const items = (kind: string): string[] =>
    [...environment.repository].flatMap(([name, item]) => (text(item, 'kind') === kind ? name : []));
  const values: Record<string, string[]> = {
    type: [...Object.keys(FIELD_TYPES), ...items('fieldType')],
    use: items('group'),
    script: items('script'),
    preset: ['alert', 'subform', 'validate', 'modify', ...items('script')],
  };
  // The editor has only line feeds.
  const withOwnBreaks = (typed: string): string =>
    document.text.includes('\r\n') ? typed.replaceAll('\n', '\r\n') : typed;
  const diagnostics = rendering?.diagnostics ?? [];
  return (
    <div class="panes">
      <section class="pane" aria-label={t('Editor')}>
        <CodeEditor
          label={t('Definition')}
          text={document.text}
          extensions={yamlWithSchema(formSchema, (key) => (Object.hasOwn(values, key) && values[key]) || [])}
          onChange={(typed) => setText(withOwnBreaks(typed), 'yaml')}
          diagnostics={diagnostics}
          viewRef={view}
        />
        {rendering && <Findings all={diagnostics} onPick={(found) => view.current && reveal(view.current, found)} />}
      </section>
      <section class="pane" aria-label={t('Preview')}>
        <div class="bar">
          <h2 class="grow">{t('Preview')}</h2>
          <Choice
            label={t('Page')}
            value={page}
            onChange={showPart}
            options={pagesOf(form).map((part) => [part.path, titleOf(part)])}
          />
        </div>
        {rendering?.html ? (
          <div class={page.startsWith('pages') ? 'scroller' : 'scroller paper'} tabIndex={0}>
            <StaticFrame title={t('The page as a visitor sees it')} html={rendering.html} isInert />
          </div>
        ) : (
          <Empty title={t('No preview yet')}>
            <p>{t('It appears as soon as the errors are mended.')}</p>
          </Empty>
        )}
      </section>
    </div>
  );
}

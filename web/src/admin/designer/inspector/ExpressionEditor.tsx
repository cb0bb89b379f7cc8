// An expression, with completion of fields, options, filters and the repository's expressions.

import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { EditorState } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { CodeEditor } from '../../code/CodeEditor';
import { expression as highlighting } from '../../code/languages';
import { t } from '../../i18n';
import { asText, text } from '../../yaml/values';
import { type Designer, useDesigner } from '../context';
import { quoted } from '../model/code';
import type { Field } from '../model/fields';
import { useScope } from './scope';
import { type SettingProps, useSetting } from './settings';

const FILTERS =
  'length sum min max round int float abs lower upper trim join map selectattr list default number money date label';
const WORDS = 'and or not in if else true false none _today _id';

function complete(
  context: CompletionContext,
  scope: Field[],
  { fields, environment }: Designer,
): CompletionResult | null {
  const word = context.matchBefore(/["']?\w*/);
  if (!word) return null;
  const before = context.state.sliceDoc(0, word.from);
  const compared = scope.find(({ name }) => name === before.match(/(\w+)\s*[=!]=\s*$/)?.[1]);
  if (!word.text && !context.explicit && !compared) return null;
  const plain = (words: string): Completion[] => words.split(' ').map((label) => ({ label, boost: -1 }));
  const named = (all: Field[]): Completion[] => all.map(({ name, label }) => ({ label: name, detail: label }));
  const calls = [...environment.repository].filter(([, item]) => text(item, 'kind') === 'expression');
  const options = compared?.options.length
    ? compared.options.map(([value, label]) => ({ label: quoted(value), detail: label }))
    : /\|\s*$/.test(before)
      ? plain(FILTERS)
      : before.endsWith('.')
        ? named(fields.filter(({ list }) => list))
        : [
            ...named(scope),
            ...plain(WORDS),
            ...calls.map(([label, item]) => ({ label, apply: `${label}(`, detail: text(item, 'description') })),
          ];
  return { from: word.from, options };
}

interface Props {
  label: string;
  value: string;
  fields: Field[];
  onChange: (value: string) => void;
}

export function ExpressionEditor({ label, value, fields, onChange }: Props): JSX.Element {
  const designer = useDesigner();
  const newest = useRef({ fields, designer });
  newest.current = { fields, designer };
  const autocomplete = (context: CompletionContext): CompletionResult | null =>
    complete(context, newest.current.fields, newest.current.designer);
  return (
    <div class="expression" onFocusOut={designer.endTyping}>
      <CodeEditor
        label={label}
        text={value}
        extensions={[highlighting, EditorView.lineWrapping, EditorState.languageData.of(() => [{ autocomplete }])]}
        onChange={onChange}
      />
    </div>
  );
}

export function ExpressionSetting({
  label,
  help,
  isRequired,
  ...place
}: SettingProps & { isRequired?: boolean }): JSX.Element {
  const { value, type } = useSetting(place);
  const fields = useScope(place.path, place.name === 'input');
  return (
    <div class="field">
      <span aria-hidden="true">{label}</span>
      <ExpressionEditor
        label={label}
        value={asText(value)}
        fields={fields}
        onChange={(code) => type(code || isRequired ? code : undefined)}
      />
      <small>
        {help} {t('Ctrl-Space lists the fields.')}
      </small>
    </div>
  );
}

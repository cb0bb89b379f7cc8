// "When … then …": a condition as rules, or as an expression where rules cannot show it.

import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { t } from '../../i18n';
import { at, text } from '../../yaml/values';
import { useDesigner } from '../context';
import {
  type Condition,
  type Rule,
  type Test,
  isNumeric,
  needsValue,
  newRule,
  parseCondition,
  printCondition,
  testsFor,
} from '../model/conditions';
import type { Field } from '../model/fields';
import { setCondition } from '../model/parts';
import { ExpressionEditor } from './ExpressionEditor';
import { NumberInput, OptionList } from './inputs';
import { useScope } from './scope';
import { fieldLabel, testName } from './tests';

interface RuleProps {
  rule: Rule;
  fields: Field[];
  onChange: (rule: Rule, isTyping?: boolean) => void;
}

function ValueInput({ rule, onChange }: Omit<RuleProps, 'fields'>): JSX.Element {
  const { field, value } = rule;
  if (isNumeric(field))
    return (
      <NumberInput
        aria-label={t('Value')}
        value={value}
        onChange={(typed) => onChange({ ...rule, value: typed }, true)}
      />
    );
  const change = (event: Event): void =>
    onChange({ ...rule, value: (event.currentTarget as HTMLInputElement).value }, event.type === 'input');
  return field.options.length ? (
    <select aria-label={t('Value')} value={value} onChange={change}>
      <OptionList value={value} options={field.options} />
    </select>
  ) : (
    <input
      aria-label={t('Value')}
      type={(['date', 'time'].includes(field.type) ? field.type : 'text') as 'text'}
      value={value}
      onInput={change}
    />
  );
}

function RuleInputs({ rule, fields, onChange }: RuleProps): JSX.Element {
  const { field, test } = rule;
  return (
    <>
      <select
        class="wide"
        aria-label={t('Field')}
        value={field.name}
        onChange={({ currentTarget }) => onChange(newRule(fields[currentTarget.selectedIndex] ?? field))}
      >
        <OptionList value={field.name} options={fields.map((it) => [it.name, fieldLabel(it)])} />
      </select>
      <select
        aria-label={t('Comparison')}
        value={test}
        onChange={({ currentTarget }) =>
          onChange({ ...rule, test: currentTarget.value as Test, value: rule.value || newRule(field).value })
        }
      >
        <OptionList value={test} options={testsFor(field).map((it) => [it, testName(it, field)])} />
      </select>
      {needsValue(test) && <ValueInput rule={rule} onChange={onChange} />}
    </>
  );
}

interface Props {
  path: string;
  /** What holds if it is true. */
  then?: string;
  /** What holds without a condition. */
  always?: string;
}

export function ConditionBuilder({
  path,
  then = t('Then it is shown.'),
  always = t('Without a condition, it is always shown.'),
}: Props): JSX.Element {
  const { form, edit } = useDesigner();
  const fields = useScope(path, true);
  const [prefersCode, setPrefersCode] = useState(false);
  const holder = useRef<HTMLFieldSetElement>(null);
  const [focused, setFocused] = useState<{ selector: string }>();
  useLayoutEffect(
    () => [...(holder.current?.querySelectorAll<HTMLElement>(focused?.selector ?? ':not(*)') ?? [])].at(-1)?.focus(),
    [focused],
  );
  const expression = text(at(form, path), 'condition');
  const condition = parseCondition(expression, fields);
  const write = (code: string, isTyping?: boolean): boolean =>
    edit((draft) => setCondition(draft, path, code), isTyping ? `${path}.condition` : undefined);
  const change = (changed: Condition, isTyping?: boolean): boolean => write(printCondition(changed), isTyping);
  // The nearest field above is the likeliest.
  const likely = fields.findLast((field) => field.path.localeCompare(path, 'en', { numeric: true }) < 0) ?? fields[0];

  if (!condition || prefersCode) {
    return (
      <fieldset class="condition stack tight" ref={holder}>
        <legend>{t('Condition')}</legend>
        <ExpressionEditor
          label={t('Condition as a formula')}
          value={expression}
          fields={fields}
          onChange={(code) => (setPrefersCode(true), write(code, true))}
        />
        <small>
          {expression ? then : always} {t('Ctrl-Space lists the fields.')}
        </small>
        <div class="row">
          <button
            class="link"
            onClick={() => (condition || write(''), setPrefersCode(false), setFocused({ selector: '.add' }))}
          >
            {condition ? t('Edit as rules') : t('Remove the condition')}
          </button>
        </div>
      </fieldset>
    );
  }
  const { needs, rules } = condition;
  return (
    <fieldset class="condition stack tight" ref={holder}>
      <legend>{t('Condition')}</legend>
      {rules.length > 1 && (
        <select
          aria-label={t('Rules that must be true')}
          value={needs}
          onChange={({ currentTarget }) => change({ rules, needs: currentTarget.value as Condition['needs'] })}
        >
          <option value="all">{t('When all of these are true')}</option>
          <option value="any">{t('When one of these is true')}</option>
        </select>
      )}
      {rules.length === 1 && <b>{t('When')}</b>}
      {rules.map((rule, index) => (
        <div class="rule" role="group" aria-label={t('Rule {number}', { number: index + 1 })}>
          <RuleInputs
            rule={rule}
            fields={fields}
            onChange={(changed, isTyping) => change({ needs, rules: rules.with(index, changed) }, isTyping)}
          />
          <button
            class="quiet remove"
            aria-label={t('Remove the rule')}
            onClick={() => (change({ needs, rules: rules.toSpliced(index, 1) }), setFocused({ selector: '.add' }))}
          >
            ✕
          </button>
        </div>
      ))}
      {rules.length ? (
        <b>{then}</b>
      ) : (
        <small>{likely ? always : t('A condition needs another field that comes before.')}</small>
      )}
      <div class="row spread">
        <button
          class="quiet add"
          disabled={!likely}
          onClick={() =>
            likely && (change({ needs, rules: [...rules, newRule(likely)] }), setFocused({ selector: '.wide' }))
          }
        >
          + {t('Add a rule')}
        </button>
        <button class="link" onClick={() => (setPrefersCode(true), setFocused({ selector: '.cm-content' }))}>
          {t('Edit as a formula')}
        </button>
      </div>
    </fieldset>
  );
}

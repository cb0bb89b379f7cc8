// Keeps rules and inserted answers right when a field's kind of answer changes.

import { type YamlMap, set } from '../../yaml/values';
import { answerCode } from './code';
import { type Rule, type Test, isNumeric, needsValue, parseCondition, printCondition, testsFor } from './conditions';
import { type Field, fieldsInScope, fieldsOf, isSingleCheckbox } from './fields';
import { referencesOf } from './references';
import type { Environment } from './structure';
import { changeTranslations } from './translations';

const COUNTERPARTS: Partial<Record<Test, Test>> = { is: 'has', isNot: 'hasNot', has: 'is', hasNot: 'isNot' };
const FORMATS: Record<string, RegExp> = {
  number: /^-?(0|[1-9]\d*)(\.\d+)?$/,
  date: /^\d{4}-\d\d-\d\d$/,
  time: /^\d\d:\d\d$/,
};

/** Visitors now type what they have picked before, or the other way round. */
function valueFor({ options }: Field, { field: before, value }: Rule): string {
  const label = before.options.find(([own]) => own === value)?.[1] ?? value;
  if (!options.length) return label;
  return options.some(([own]) => own === value) ? value : (options.find(([, own]) => own === label)?.[0] ?? value);
}

/** What an option means for a checkbox, if no other can mean the same. "Option 1" is what a tick has become. */
function isTick({ field, value }: Rule): boolean | undefined {
  const options = field.options.length ? field.options : [[value, value]];
  const valuesOf = (pattern: RegExp): unknown[] =>
    options.filter(([, label = '']) => pattern.test(label)).map(([own]) => own);
  const [yes, no] = [valuesOf(/^((yes|ja)([ ,!]|$)|Option 1$)/i), valuesOf(/^(no|nein)([ ,!]|$)/i)];
  if (yes.length === 1 && yes[0] === value) return true;
  if (no[0] === value && options.length === yes.length + 1) return false;
}

/** A tick stands for the first option. Otherwise the option "No" would count as a tick. */
function withTickAsOption(field: Field, rule: Rule): Omit<Rule, 'field'> {
  const [first] = field.options[0] ?? [];
  if (isSingleCheckbox(rule.field) && first !== undefined && field.type !== 'country') {
    return { test: rule.test === 'answered' ? 'is' : 'isNot', value: first };
  }
  if (isSingleCheckbox(field) && rule.test in COUNTERPARTS && isTick(rule) !== undefined) {
    return { test: ['is', 'has'].includes(rule.test) === isTick(rule) ? 'answered' : 'unanswered', value: '' };
  }
  return { test: rule.test, value: valueFor(field, rule) };
}

/** `undefined` if the new type has no such rule. The gateway then warns of the old one. */
function ruleFor(field: Field, rule: Rule): Rule | undefined {
  // Its formula decides whether it is a number, and may come later.
  if (isNumeric(rule.field) && needsValue(rule.test) && ['static', 'hidden'].includes(field.type)) return;
  const { test: old, value } = withTickAsOption(field, rule);
  // A text that contains a word need not be that word.
  const isListChanged = field.isMultiple !== rule.field.isMultiple;
  const test = [old, isListChanged ? COUNTERPARTS[old] : undefined].find((it) => it && testsFor(field).includes(it));
  const fitsValue = !needsValue(old) || (FORMATS[field.type]?.test(value) ?? true);
  return test && fitsValue ? { field, test, value } : undefined;
}

function conditionFor(code: string, scope: Field[], before: Field, after: Field): string {
  const condition = parseCondition(code, scope);
  if (!condition) return code;
  const rules = condition.rules.map((rule) => (rule.field === before && ruleFor(after, rule)) || rule);
  const changed = printCondition({ ...condition, rules });
  return changed === printCondition(condition) ? code : changed;
}

/** Runs a change of the type of the field `node`, or of whether it takes several answers. */
export function keepingRules(form: YamlMap, environment: Environment, node: YamlMap, change: () => void): void {
  const fields = fieldsOf(form, environment);
  change();
  const [before, after] = [fields, fieldsOf(form, environment)].map((all) => all.find((field) => field.node === node));
  if (!before || !after) return;
  const showAnswer = (template: string): string => template.replaceAll(answerCode(before), answerCode(after));
  for (const { holder, key, role, text, list } of referencesOf(form, environment)) {
    const scope = fieldsInScope(fields, list);
    if (!scope.includes(before) || (role !== 'template' && key !== 'condition')) continue;
    const changed = role === 'template' ? showAnswer(text) : conditionFor(text, scope, before, after);
    if (changed !== text) set(holder, key, changed);
    if (role === 'template') changeTranslations(form, text, changed, showAnswer);
  }
}

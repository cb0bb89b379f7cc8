// Keeps rules and inserted answers right when a field's kind of answer changes.

import { type YamlMap, set } from '../../yaml/values';
import { answerCode } from './code';
import { type Rule, type Test, isNumeric, needsValue, parseCondition, printCondition, testsFor } from './conditions';
import { type Field, fieldsInScope, fieldsOf } from './fields';
import { referencesOf } from './references';
import type { Environment } from './structure';
import { changeTranslations } from './translations';

const COUNTERPARTS: Partial<Record<Test, Test>> = { is: 'has', isNot: 'hasNot', has: 'is', hasNot: 'isNot' };

/** `undefined` if the new type has no such rule. */
function ruleFor(field: Field, { test: old, value }: Rule): Rule | undefined {
  const test = [old, COUNTERPARTS[old]].find((it) => it && testsFor(field).includes(it));
  const fitsValue = !needsValue(old) || !isNumeric(field) || /^-?(0|[1-9]\d*)(\.\d+)?$/.test(value);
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

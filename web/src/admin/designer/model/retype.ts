// Keeps rules and inserted answers right when a field's kind of answer changes.

import { type YamlMap, set } from '../../yaml/values';
import { answerCode } from './code';
import { type Rule, type Test, isNumeric, needsValue, parseCondition, printCondition, testsFor } from './conditions';
import { type Field, fieldsInScope, fieldsOf } from './fields';
import { referencesOf } from './references';
import type { Environment } from './structure';
import { changeTranslations } from './translations';

const COUNTERPARTS: Partial<Record<Test, Test>> = { is: 'has', isNot: 'hasNot', has: 'is', hasNot: 'isNot' };

/** Visitors now type what they have picked before, or the other way round. */
function valueFor({ options }: Field, { field: before, value }: Rule): string {
  const label = before.options.find(([own]) => own === value)?.[1] ?? value;
  if (!options.length) return label;
  return options.some(([own]) => own === value) ? value : (options.find(([, own]) => own === label)?.[0] ?? value);
}

/** `undefined` if the new type has no such rule. The gateway then warns of the old one. */
function ruleFor(field: Field, rule: Rule): Rule | undefined {
  const [firstOption] = field.options[0] ?? [];
  // Otherwise the option "No" would count as a tick.
  if (rule.field.type === 'checkbox' && !rule.field.isMultiple && firstOption !== undefined) {
    return ruleFor(field, { field, test: rule.test === 'answered' ? 'is' : 'isNot', value: firstOption });
  }
  const [old, value] = [rule.test, valueFor(field, rule)];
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

// The tests of a condition in words.

import { t } from '../../i18n';
import { type Rule, type Test, needsValue, parseCondition } from '../model/conditions';
import { type Field, isSingleCheckbox } from '../model/fields';

export function testName(test: Test, field: Field): string {
  const isBox = isSingleCheckbox(field);
  const isMoment = field.type === 'date' || field.type === 'time';
  return {
    answered: isBox ? t('is ticked') : t('is answered'),
    unanswered: isBox ? t('is not ticked') : t('is not answered'),
    is: t('is'),
    isNot: t('is not'),
    has: t('contains'),
    hasNot: t('does not contain'),
    '>': isMoment ? t('is after') : t('is more than'),
    '>=': isMoment ? t('is not before') : t('is at least'),
    '<': isMoment ? t('is before') : t('is less than'),
    '<=': isMoment ? t('is not after') : t('is at most'),
  }[test];
}

export const fieldLabel = ({ label, type }: Field): string =>
  type === 'rows' ? t('Number of: {label}', { label }) : label;

function describeRule({ field, test, value }: Rule): string {
  const shown = field.options.find(([own]) => own === value)?.[1] ?? value;
  const quote = (text: string): string => t('“{text}”', { text });
  return `${quote(fieldLabel(field))} ${testName(test, field)}${needsValue(test) ? ` ${quote(shown)}` : ''}`;
}

/** The expression itself, if rules cannot show it. */
export function describeCondition(expression: string, fields: Field[]): string {
  const condition = parseCondition(expression, fields);
  return condition?.rules.map(describeRule).join(` ${condition.needs === 'all' ? t('and') : t('or')} `) ?? expression;
}

// What the table, the charts and the export are narrowed to.

import { t } from '../i18n';

export interface ReportField {
  name: string;
  label: string;
  type: string;
  options: { value: string; label: string }[];
  /** Only stored answers have it. */
  isEarlier?: boolean;
}

export interface AnswerFilter {
  field: string;
  equals?: string;
  contains?: string;
  min?: string;
  max?: string;
}

export interface Filter {
  search: string;
  /** Days in the browser's time zone, both included. */
  from: string;
  to: string;
  answers: AnswerFilter[];
}

export const NO_FILTER: Filter = { search: '', from: '', to: '', answers: [] };

function startOf(day: string, daysLater = 0): string | undefined {
  const date = new Date(`${day}T00:00`);
  date.setDate(date.getDate() + daysLater);
  return day && date.getFullYear() < 9999 ? date.toISOString() : undefined;
}

/** As the API takes it. A test that has no value yet is left out. */
export function filterInput({ search, from, to, answers }: Filter): {
  from?: string;
  until?: string;
  search: string;
  answers: AnswerFilter[];
} {
  const complete = answers.filter(({ equals, contains, min, max }) => equals !== undefined || contains || min || max);
  return { search, from: startOf(from), until: startOf(to, 1), answers: complete };
}

/** `participants.2.age` is in the column `participants.age`. */
export const columnOf = (field: string): string => field.replace(/\.\d+\./, '.');

/** A repeating group's own column has the number of its entries. */
export function withCountLabels<T extends { name: string; label: string }>(fields: T[]): T[] {
  const groups = new Set(fields.flatMap(({ name }) => name.split('.').slice(0, -1)));
  return fields.map((field) =>
    groups.has(field.name) ? { ...field, label: t('Number of: {label}', { label: field.label }) } : field,
  );
}

export interface Answer {
  field: string;
  label: string;
  displayValue: string;
  isNumber: boolean;
}

/** With what only stored answers tell: the fields of earlier revisions, and which calculated values are numbers. */
export function withStoredFields(fields: ReportField[], answers: Answer[]): ReportField[] {
  const all = new Map(fields.map((field) => [field.name, field]));
  for (const { field, label, isNumber } of answers) {
    const name = columnOf(field);
    const ofAllRows = name === field ? label : label.replace(/ \d+: /, ': ');
    const known = all.get(name) ?? {
      name,
      label: t('{label} (earlier)', { label: ofAllRows }),
      type: 'static',
      options: [],
      isEarlier: true,
    };
    all.set(name, isNumber && ['static', 'hidden'].includes(known.type) ? { ...known, type: 'number' } : known);
  }
  return [...all.values()];
}

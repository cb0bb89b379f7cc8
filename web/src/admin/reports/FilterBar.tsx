import type { ComponentChildren, JSX } from 'preact';
import { t } from '../i18n';
import { DecimalInput } from '../ui/DecimalInput';
import { type AnswerFilter, type Filter, NO_FILTER, type ReportField } from './filter';

const valueOf = (event: Event): string => (event.currentTarget as HTMLInputElement).value;

function AnswerTest({
  field,
  test,
  onChange,
}: {
  field: ReportField;
  test: AnswerFilter;
  onChange: (test: AnswerFilter) => void;
}): JSX.Element {
  const { label, type, options } = field;
  if (options.length) {
    const all = options.some(({ value }) => !value) ? options : [...options, { value: '', label: t('No answer') }];
    return (
      <select
        aria-label={label}
        value={test.equals}
        onChange={(event) => onChange({ ...test, equals: valueOf(event) })}
      >
        {all.map((option) => (
          <option value={option.value}>{option.label}</option>
        ))}
      </select>
    );
  }
  if (!['number', 'date', 'time'].includes(type)) {
    return (
      <input
        aria-label={label}
        placeholder={t('contains')}
        onInput={(event) => onChange({ ...test, contains: valueOf(event) || undefined })}
      />
    );
  }
  function bound(key: 'min' | 'max', name: string): JSX.Element {
    const common = { 'aria-label': `${label}: ${name}`, placeholder: name };
    const change = (value: string): void => onChange({ ...test, [key]: value || undefined });
    return type === 'number' ? (
      <DecimalInput {...common} value={test[key] ?? ''} onChange={change} />
    ) : (
      <input {...common} type={type as 'date'} max="9999-12-31" onInput={(event) => change(valueOf(event))} />
    );
  }
  return (
    <>
      {bound('min', t('from'))}–{bound('max', t('to'))}
    </>
  );
}

interface Props {
  fields: ReportField[];
  filter: Filter;
  onChange: (filter: Filter) => void;
  children?: ComponentChildren;
}

export function FilterBar({ fields, filter, onChange, children }: Props): JSX.Element {
  const { search, from, to, answers } = filter;
  const unused = fields.filter(({ name }) => answers.every(({ field }) => field !== name));
  function addTest({ currentTarget: select }: { currentTarget: HTMLSelectElement }): void {
    const field = unused[select.selectedIndex - 1];
    select.selectedIndex = 0;
    if (field) onChange({ ...filter, answers: [...answers, { field: field.name, equals: field.options[0]?.value }] });
  }
  return (
    <div class="bar filters" role="search">
      <input
        type="search"
        aria-label={t('Search the answers')}
        placeholder={t('Search the answers')}
        maxLength={200}
        value={search}
        onInput={(event) => onChange({ ...filter, search: valueOf(event) })}
      />
      <label class="field">
        {t('From')}
        <input type="date" value={from} onInput={(event) => onChange({ ...filter, from: valueOf(event) })} />
      </label>
      <label class="field">
        {t('Until')}
        <input type="date" value={to} onInput={(event) => onChange({ ...filter, to: valueOf(event) })} />
      </label>
      <select aria-label={t('Filter by a field')} onChange={addTest}>
        <option>{t('Filter by a field')}</option>
        {unused.map(({ name, label }) => (
          <option key={name}>{label}</option>
        ))}
      </select>
      {(search || from || to || answers.length > 0) && (
        <button class="quiet" onClick={() => onChange(NO_FILTER)}>
          {t('Show all')}
        </button>
      )}
      <div class="row end grow">{children}</div>
      {answers.length > 0 && (
        <div class="row tests">
          {answers.map((test, index) => {
            const field = fields.find(({ name }) => name === test.field);
            return (
              field && (
                <div class="test" key={test.field}>
                  <span class="cut">{field.label}</span>
                  <AnswerTest
                    field={field}
                    test={test}
                    onChange={(changed) => onChange({ ...filter, answers: answers.with(index, changed) })}
                  />
                  <button
                    class="quiet"
                    aria-label={t('Remove the filter for {label}', { label: field.label })}
                    onClick={() => onChange({ ...filter, answers: answers.toSpliced(index, 1) })}
                  >
                    ✕
                  </button>
                </div>
              )
            );
          })}
        </div>
      )}
    </div>
  );
}

// A form's submissions as a table or as charts, under one filter.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { request } from '../api';
import { FILE, type SentFile, saveSent } from '../forms/files';
import { useAction, useQuery } from '../hooks';
import { t } from '../i18n';
import { Menu, type MenuItem } from '../ui/Menu';
import { Empty, Problem, When } from '../ui/states';
import { Charts } from './Charts';
import { NO_FILTER, type ReportField, filterInput, withCountLabels } from './filter';
import { FilterBar } from './FilterBar';
import { SubmissionTable } from './SubmissionTable';

const FIELDS = 'query($name: String!) { form(name: $name) { fields { name label type options { value label } } } }';
const EXPORT = `query($name: String!, $format: SpreadsheetFormat!, $filter: SubmissionFilter, $labels: Boolean!) {
  form(name: $name) { spreadsheet(format: $format, filter: $filter, labels: $labels) ${FILE} }
}`;

export function Reports({ name, view }: { name: string; view: 'submissions' | 'charts' }): JSX.Element {
  const loaded = useQuery<{ form: { fields: ReportField[] } | null }>(FIELDS, { name });
  const [filter, setFilter] = useState(NO_FILTER);
  const [round, setRound] = useState(0);
  const [seen, setSeen] = useState<ReportField[]>();
  const fields = seen ?? withCountLabels(loaded.data?.form?.fields ?? []);
  const exporting = useAction();
  const exportItem = (format: string, labels: boolean, label: string): MenuItem => ({
    label,
    help: labels ? t('With the labels that visitors saw') : t('With technical names and values, for programs'),
    onPick: () =>
      exporting.run(async () => {
        const variables = { name, format, labels, filter: filterInput(filter) };
        saveSent((await request<{ form: { spreadsheet: SentFile } }>(EXPORT, variables)).form.spreadsheet);
      }),
  });
  return (
    <section class="pane grow" aria-label={view === 'charts' ? t('Charts') : t('Submissions')}>
      <When loaded={loaded}>
        {({ form }) =>
          form ? (
            <>
              <FilterBar fields={fields} filter={filter} onChange={setFilter}>
                <button onClick={() => setRound(round + 1)}>{t('Refresh')}</button>
                <Menu
                  label={exporting.isBusy ? t('Exporting…') : t('Export')}
                  opens="left"
                  items={[
                    exportItem('XLSX', true, 'Excel'),
                    exportItem('CSV', true, 'CSV'),
                    exportItem('XLSX', false, t('Excel, raw')),
                    exportItem('CSV', false, t('CSV, raw')),
                  ]}
                />
              </FilterBar>
              <Problem error={exporting.error} />
              {view === 'charts' ? (
                <Charts name={name} filter={filter} round={round} />
              ) : (
                <SubmissionTable name={name} fields={fields} filter={filter} round={round} onFields={setSeen} />
              )}
            </>
          ) : (
            <Empty title={t('No submissions')}>
              <p>{t('They appear here once the form is published.')}</p>
            </Empty>
          )
        }
      </When>
    </section>
  );
}

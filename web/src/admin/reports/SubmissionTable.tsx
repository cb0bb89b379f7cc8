import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { PAGE_INFO, type PageInfo, usePager } from '../forms/Pager';
import { TYPING_PAUSE, useQuery } from '../hooks';
import { locale, t } from '../i18n';
import { Empty, Time, When } from '../ui/states';
import { type Answer, type Filter, type ReportField, filterInput, withStoredFields } from './filter';
import { SubmissionDialog } from './SubmissionDialog';

interface Row {
  id: string;
  createdAt: string;
  answers: Answer[];
}

interface Order {
  field: string | null;
  ascending: boolean;
}

const NEWEST_FIRST: Order = { field: null, ascending: false };
/** A response may have only so many values. */
const MAX_CELLS = 10_000;
const MAX_ROWS = 50;
const QUERY = `query($name: String!, $first: Int, $after: String, $filter: SubmissionFilter, $order: SubmissionOrder) {
  form(name: $name) { submissions(first: $first, after: $after, filter: $filter, orderBy: $order) {
    totalCount ${PAGE_INFO} nodes { id createdAt answers { field label displayValue isNumber } }
  } }
}`;

/** Numbers and dates in the reader's own format. */
function formatted(value: string, type: string | undefined): string {
  if (type === 'number' && /^-?\d+\.\d+$/.test(value))
    return Number(value).toLocaleString(locale, { useGrouping: false, maximumFractionDigits: 20 });
  const isDate = type === 'date' && /^\d{4}-\d\d-\d\d$/.test(value);
  return isDate ? new Date(`${value}T12:00`).toLocaleDateString(locale, { dateStyle: 'medium' }) : value;
}

/** Each entry of a repeating group has its place, also where it was not asked this. */
function cell(answers: Answer[], { name, type }: ReportField): string {
  const valueOf = (field: string): string => answers.find((it) => it.field === field)?.displayValue ?? '';
  const [group = '', own] = name.split('.');
  if (!own) return formatted(valueOf(name), type);
  const values = Array.from({ length: Number(valueOf(group)) }, (_, row) => valueOf(`${group}.${row + 1}.${own}`));
  return values.some(Boolean) ? values.map((value) => formatted(value, type) || '–').join('; ') : '';
}

interface Props {
  name: string;
  fields: ReportField[];
  filter: Filter;
  /** It loads again when this changes. */
  round: number;
  /** Gets `fields` with what the loaded rows have added. */
  onFields: (fields: ReportField[]) => void;
}

export function SubmissionTable({ name, fields, filter, round, onFields }: Props): JSX.Element {
  const [order, setOrder] = useState(NEWEST_FIRST);
  const [openId, setOpenId] = useState<string>();
  const pager = usePager(JSON.stringify([filter, order, round]), [t('Previous rows'), t('Next rows')]);
  const weight = fields.reduce((sum, field) => sum + (field.name.includes('.') ? 10 : 1), 1);
  const first = Math.min(MAX_ROWS, Math.ceil(MAX_CELLS / weight));
  const loaded = useQuery<{ form: { submissions: { totalCount: number; nodes: Row[]; pageInfo: PageInfo } } | null }>(
    QUERY,
    { name, first, after: pager.after, filter: filterInput(filter), order, round },
    TYPING_PAUSE,
  );
  const { nodes = [], totalCount = 0, pageInfo } = loaded.data?.form?.submissions ?? {};
  const stored = nodes.flatMap(({ answers }) => answers);
  const columns = withStoredFields(fields, stored);
  useEffect(() => onFields(columns), [loaded.data]);

  function reloadAfterDeletion(): void {
    // The gateway knows an earlier field only as long as a submission has it.
    if (columns.some((column) => column.isEarlier && column.name === order.field)) setOrder(NEWEST_FIRST);
    loaded.reload();
  }

  function header(field: string | null, label: string): JSX.Element {
    const sort = order.field === field ? (order.ascending ? 'ascending' : 'descending') : undefined;
    return (
      <th scope="col" key={field} aria-sort={sort}>
        <button title={label} onClick={() => setOrder({ field, ascending: sort ? !order.ascending : field !== null })}>
          {label}
        </button>
      </th>
    );
  }

  return (
    <When loaded={loaded}>
      {() => (
        <>
          <div class="scroller" aria-busy={loaded.isLoading}>
            <table class="data submissions">
              <thead>
                <tr>
                  {header(null, t('Sent'))}
                  {columns.map((column) => header(column.name, column.label))}
                </tr>
              </thead>
              <tbody>
                {nodes.map(({ id, createdAt, answers }) => (
                  <tr key={id} onClick={() => getSelection()?.isCollapsed !== false && setOpenId(id)}>
                    <th scope="row">
                      <button class="link" onClick={() => setOpenId(id)}>
                        <Time of={createdAt} />
                      </button>
                    </th>
                    {columns.map((column) => (
                      <td>{cell(answers, column)}</td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
            {!nodes.length && <Empty title={t('No submissions')} />}
          </div>
          <div class="row spread footer">
            <span role="status">{t('Submissions: {count}', { count: totalCount.toLocaleString(locale) })}</span>
            {pager.buttons(pageInfo)}
          </div>
          {openId && (
            <SubmissionDialog id={openId} onDeleted={reloadAfterDeletion} onClose={() => setOpenId(undefined)} />
          )}
        </>
      )}
    </When>
  );
}

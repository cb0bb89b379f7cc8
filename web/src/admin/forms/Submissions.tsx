import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mutate, request } from '../api';
import { useAction, useQuery } from '../hooks';
import { Ask } from '../ui/Dialog';
import { Choice } from '../ui/inputs';
import { Empty, Problem, Time, When } from '../ui/states';
import { FILE, type SentFile, saveSent } from './files';
import { PAGE_INFO, type PageInfo, usePager } from './Pager';

interface Submission {
  id: string;
  createdAt: string;
  revision: number;
  answers: { field: string; label: string; value: string; values: string[]; isFile: boolean }[];
}

interface Listing {
  form: { submissions: { totalCount: number; nodes: Submission[]; pageInfo: PageInfo } } | null;
}

const LIST = `query($name: String!, $after: String) { form(name: $name) { submissions(after: $after) {
  totalCount ${PAGE_INFO} nodes { id createdAt revision answers { field label value values isFile } }
} } }`;
const MAX_COUNTS = 30;

function Counts({ name, fields }: { name: string; fields: [string, string][] }): JSX.Element {
  const [field, setField] = useState('');
  const loaded = useQuery<{ form: { answerCounts: { value: string; count: number }[] } }>(
    field
      ? 'query($name: String!, $field: String!) { form(name: $name) { answerCounts(field: $field) { value count } } }'
      : null,
    { name, field },
  );
  return (
    <>
      <h2 class="large">Counts per answer</h2>
      <Choice label="Field" value={field} onChange={setField} options={[['', 'Pick a field'], ...fields]} />
      {field && (
        <When loaded={loaded}>
          {({ form: { answerCounts } }) => (
            <dl class="facts">
              {answerCounts.slice(0, MAX_COUNTS).map(({ value, count }) => (
                <>
                  <dt>{value}</dt>
                  <dd>
                    <meter aria-hidden="true" value={count} max={answerCounts[0]?.count} /> {count}
                  </dd>
                </>
              ))}
            </dl>
          )}
        </When>
      )}
    </>
  );
}

function Detail({ submission, onDeleted }: { submission: Submission; onDeleted: () => void }): JSX.Element {
  const { id, createdAt, revision, answers } = submission;
  const [isDeleting, setDeleting] = useState(false);
  const downloading = useAction();
  async function download(field: string, index: number): Promise<void> {
    const query = `query($id: ID!, $field: String!) { submission(id: $id) { file(field: $field, index: ${index}) ${FILE} } }`;
    saveSent((await request<{ submission: { file: SentFile } }>(query, { id, field })).submission.file);
  }
  return (
    <>
      <div class="row spread">
        <h2 class="large">Submission {id}</h2>
        <button onClick={() => setDeleting(true)}>Delete submission</button>
      </div>
      <p class="muted">
        <Time of={createdAt} />, on revision {revision}
      </p>
      <Problem error={downloading.error} />
      <dl class="facts">
        {answers.map(({ field, label, value, values, isFile }) => (
          <>
            <dt>{label}</dt>
            <dd class="lines">
              {isFile ? (
                <div class="row">
                  {values.map((name, index) => (
                    <button class="link" onClick={() => downloading.run(() => download(field, index))}>
                      {name}
                    </button>
                  ))}
                </div>
              ) : (
                value || '–'
              )}
            </dd>
          </>
        ))}
      </dl>
      {isDeleting && (
        <Ask
          title={`Delete submission ${id}?`}
          verb="Delete"
          isDanger
          onSubmit={() => mutate('$id: ID!', 'deleteSubmission(id: $id)', { id }).then(onDeleted)}
          onClose={() => setDeleting(false)}
        >
          <p>Its files and its e-mail in the outbox go with it. This cannot be undone.</p>
        </Ask>
      )}
    </>
  );
}

export function Submissions({ name }: { name: string }): JSX.Element {
  const pager = usePager();
  const loaded = useQuery<Listing>(LIST, { name, after: pager.after });
  const [selected, setSelected] = useState<string | null>(null);
  const exporting = useAction();
  const { nodes = [], totalCount, pageInfo } = loaded.data?.form?.submissions ?? {};
  const open = nodes.find(({ id }) => id === selected);
  const fields = new Map(nodes.flatMap(({ answers }) => answers.map(({ field, label }) => [field, label] as const)));
  async function exportAs(format: string): Promise<void> {
    const query = `query($name: String!) { form(name: $name) { spreadsheet(format: ${format}) ${FILE} } }`;
    saveSent((await request<{ form: { spreadsheet: SentFile } }>(query, { name })).form.spreadsheet);
  }
  return (
    <div class="panes">
      <section class="pane" aria-label="Submissions">
        <div class="bar">
          <h2 class="grow">Submissions {totalCount !== undefined && <small>{totalCount}</small>}</h2>
          <button onClick={loaded.reload}>Refresh</button>
          {['CSV', 'XLSX'].map((format) => (
            <button disabled={exporting.isBusy} onClick={() => exporting.run(() => exportAs(format))}>
              {format}
            </button>
          ))}
        </div>
        <Problem error={exporting.error} />
        <When loaded={loaded}>
          {() => (
            <div class="items results">
              {nodes.map(({ id, createdAt, answers }) => (
                <button
                  key={id}
                  aria-current={id === selected}
                  onClick={() => setSelected(id === selected ? null : id)}
                >
                  <span class="cut">{answers.find(({ value }) => value)?.value ?? `Submission ${id}`}</span>
                  <small>
                    <Time of={createdAt} />
                  </small>
                </button>
              ))}
              {nodes.length === 0 && (
                <Empty title="No submissions">
                  <p>A page stores one when it has the output `store: true`.</p>
                </Empty>
              )}
            </div>
          )}
        </When>
        {pager.buttons(pageInfo)}
      </section>
      <section class="pane padded" aria-label="Answers" tabIndex={0}>
        {open ? (
          <Detail key={open.id} submission={open} onDeleted={loaded.reload} />
        ) : (
          <Counts name={name} fields={[...fields]} />
        )}
      </section>
    </div>
  );
}

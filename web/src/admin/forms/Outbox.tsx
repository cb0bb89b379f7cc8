import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mutate, request, urlOf } from '../api';
import { useAction, useQuery } from '../hooks';
import { t } from '../i18n';
import { Ask } from '../ui/Dialog';
import { Empty, Problem, Time, When } from '../ui/states';
import { FILE, type SentFile, saveSent } from './files';
import { PAGE_INFO, type PageInfo, usePager } from './Pager';

interface Delivery {
  id: string;
  kind: 'EMAIL' | 'TABLE' | 'HTTP';
  state: 'WAITING' | 'DELIVERED' | 'FAILED';
  target: string;
  subject: string;
  attempts: number;
  error: string | null;
  createdAt: string;
}

const LIST = `query($name: String!, $after: String) { deliveries(form: $name, after: $after) {
  ${PAGE_INFO} nodes { id kind state target subject attempts error createdAt }
} }`;
const KINDS = { EMAIL: t('E-mail to'), TABLE: t('Row for'), HTTP: t('Post to') };
const STATES = { WAITING: t('waiting'), DELIVERED: t('delivered'), FAILED: t('failed') };

function State({ of: { state } }: { of: Delivery }): JSX.Element {
  return <span class={state === 'FAILED' ? 'badge warning' : 'badge'}>{STATES[state]}</span>;
}

/** Only links to this gateway's forms, since the text may have a visitor's. */
function withLinks(text: string): (string | JSX.Element)[] {
  return text.split(/(\s+)/).map((word) =>
    word.startsWith(urlOf('forms/')) ? (
      <a href={word} target="_blank" rel="noreferrer">
        {word}
      </a>
    ) : (
      word
    ),
  );
}

function Detail({ delivery, onChanged }: { delivery: Delivery; onChanged: () => void }): JSX.Element {
  const { id, kind, state, target, subject, attempts, error, createdAt } = delivery;
  const content = useQuery<{ delivery: { body: string | null; attachments: string[] } | null }>(
    'query($id: ID!) { delivery(id: $id) { body attachments } }',
    { id },
  );
  const [isDeleting, setDeleting] = useState(false);
  const action = useAction();
  const change = (verb: string): Promise<void> =>
    mutate('$id: ID!', `${verb}Delivery(id: $id)`, { id }).then(onChanged);
  async function download(index: number): Promise<void> {
    const query = `query($id: ID!) { delivery(id: $id) { attachment(index: ${index}) ${FILE} } }`;
    saveSent((await request<{ delivery: { attachment: SentFile } }>(query, { id })).delivery.attachment);
  }
  return (
    <>
      <div class="row">
        <h2 class="large grow">{subject}</h2>
        {state !== 'DELIVERED' && <button onClick={() => action.run(() => change('retry'))}>{t('Try now')}</button>}
        <button onClick={() => setDeleting(true)}>{t('Delete delivery')}</button>
      </div>
      <Problem error={action.error} />
      {error && <p class="notice">{error}</p>}
      <dl class="facts">
        <dt>{KINDS[kind]}</dt>
        <dd>{target}</dd>
        <dt>{t('Made')}</dt>
        <dd>
          <Time of={createdAt} />
        </dd>
        <dt>{t('State')}</dt>
        <dd>
          <State of={delivery} />{' '}
          {attempts === 0 ? t('not tried yet') : t('after attempt {number}', { number: attempts })}
        </dd>
      </dl>
      <When loaded={content}>
        {({ delivery: found }) => (
          <>
            <p class="lines box">{withLinks(found?.body ?? t('The content was deleted on delivery.'))}</p>
            <div class="row">
              {found?.attachments.map((name, index) => (
                <button class="link" onClick={() => action.run(() => download(index))}>
                  {name}
                </button>
              ))}
            </div>
          </>
        )}
      </When>
      {isDeleting && (
        <Ask
          title={t('Delete this delivery?')}
          verb={t('Delete')}
          isDanger
          onSubmit={() => change('delete')}
          onClose={() => setDeleting(false)}
        >
          <p>{t('If it has not arrived yet, it never will.')}</p>
        </Ask>
      )}
    </>
  );
}

export function Outbox({ name }: { name: string }): JSX.Element {
  const pager = usePager();
  const loaded = useQuery<{ deliveries: { nodes: Delivery[]; pageInfo: PageInfo } }>(LIST, {
    name,
    after: pager.after,
  });
  const [selected, setSelected] = useState<string | null>(null);
  const open = loaded.data?.deliveries.nodes.find(({ id }) => id === selected);
  return (
    <div class="panes">
      <section class="pane" aria-label={t('Outbox')}>
        <div class="bar">
          <h2 class="grow">{t('Outbox')}</h2>
          <button onClick={loaded.reload}>{t('Refresh')}</button>
        </div>
        <When loaded={loaded}>
          {({ deliveries: { nodes } }) => (
            <div class="items results">
              {nodes.map((delivery) => (
                <button
                  key={delivery.id}
                  aria-current={delivery.id === selected}
                  onClick={() => setSelected(delivery.id)}
                >
                  <span class="cut">
                    {delivery.subject} <small class="block">{delivery.target}</small>
                  </span>
                  <State of={delivery} />
                </button>
              ))}
              {nodes.length === 0 && (
                <Empty title={t('The outbox is empty')}>
                  <p>{t('E-mail, rows and posts wait here until they have arrived.')}</p>
                </Empty>
              )}
            </div>
          )}
        </When>
        {pager.buttons(loaded.data?.deliveries.pageInfo)}
      </section>
      <section class="pane padded" aria-label={t('Delivery')} tabIndex={0}>
        {open ? (
          <Detail key={open.id} delivery={open} onChanged={loaded.reload} />
        ) : (
          <Empty title={t('No delivery is selected')} />
        )}
      </section>
    </div>
  );
}

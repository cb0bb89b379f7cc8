// All forms, with their state and what needs attention.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mutate } from '../api';
import { useAction, useEvent, useQuery } from '../hooks';
import { locale, t } from '../i18n';
import { go } from '../route';
import { Empty, Problem, Time, When } from '../ui/states';
import { SAVING_CHANGED, unfinished } from './autosave';
import { ImportForm, NewForm } from './NewForm';

interface Entry {
  name: string;
  title: string | null;
  updatedAt: string;
}

interface Listing {
  forms: (Entry & { submissions: { totalCount: number }; failedDeliveryCount: number })[];
  drafts: Entry[];
  deleted: { name: string }[];
  capabilities: { canMakePdf: boolean };
}

const QUERY = `{
  forms { name title updatedAt submissions(first: 0) { totalCount } failedDeliveryCount }
  drafts: formDrafts { name title updatedAt }
  deleted: deletedForms { name }
  capabilities: formCapabilities { canMakePdf }
}`;

function Table({ forms, drafts }: Listing): JSX.Element {
  const all = [...new Map([...forms, ...drafts].map((entry) => [entry.name, entry])).values()];
  const titleOf = ({ name, title }: Entry): string => title || name;
  if (!all.length) return <Empty title={t('Nothing here yet')} />;
  return (
    <table class="data roomy">
      <thead>
        <tr>
          {[t('Form'), t('State'), t('Submissions'), t('Changed')].map((label) => (
            <th scope="col">{label}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {all
          .toSorted((a, b) => titleOf(a).localeCompare(titleOf(b), locale))
          .map((entry) => {
            const { name, updatedAt } = entry;
            const form = forms.find((it) => it.name === name);
            return (
              <tr key={name}>
                <th scope="row">
                  <a href={`#/forms/${name}`}>{titleOf(entry)}</a> <small class="block">{name}</small>
                </th>
                <td>
                  <div class="row">
                    {form ? <span class="badge good">{t('Published')}</span> : <span class="badge">{t('Draft')}</span>}
                    {form && entry !== form && <span class="badge">{t('Has unpublished changes')}</span>}
                    {!!form?.failedDeliveryCount && (
                      <a class="badge error" href={`#/forms/${name}/outbox`}>
                        {t('Failed deliveries: {count}', { count: form.failedDeliveryCount })}
                      </a>
                    )}
                  </div>
                </td>
                <td>
                  {form && (
                    <a href={`#/forms/${name}/submissions`}>
                      {t('{count} stored', { count: form.submissions.totalCount.toLocaleString(locale) })}
                    </a>
                  )}
                </td>
                <td>
                  <Time of={updatedAt} />
                </td>
              </tr>
            );
          })}
      </tbody>
    </table>
  );
}

/** Forms that were closed before a save or Publish failed. */
function failures(): JSX.Element[] {
  return [...unfinished].flatMap(([name, { saveError, publishError, summary }]) =>
    saveError || publishError ? (
      <div class="notice error" role="alert" key={name}>
        <span>{summary} </span>
        <button onClick={() => go('forms', name)}>{t('Open')}</button>
      </div>
    ) : (
      []
    ),
  );
}

export function FormList(): JSX.Element {
  const loaded = useQuery<Listing>(QUERY);
  const [dialog, setDialog] = useState<'new' | 'import'>();
  const restoring = useAction();
  useEvent(SAVING_CHANGED, loaded.reload);
  const { forms = [], drafts = [], deleted = [], capabilities } = loaded.data ?? {};
  const props = {
    taken: [...[...forms, ...drafts, ...deleted].map(({ name }) => name), ...unfinished.keys()],
    onClose: () => setDialog(undefined),
  };
  const restore = (name: string): Promise<void> =>
    mutate('$name: String!', 'restoreForm(name: $name)', { name }).then(() => go('forms', name));
  return (
    <main class="work form-list">
      <div class="row">
        <h1 class="grow">{t('Forms')}</h1>
        <button disabled={!loaded.data} onClick={() => setDialog('import')}>
          {t('Import a form')}
        </button>
        <button class="primary" disabled={!loaded.data} onClick={() => setDialog('new')}>
          {t('New form')}
        </button>
      </div>
      {failures()}
      <div class="pane scroller">
        <When loaded={loaded}>{(listing) => <Table {...listing} />}</When>
      </div>
      {deleted.length > 0 && (
        <details>
          <summary>{t('Deleted ({count})', { count: deleted.length })}</summary>
          {deleted.map(({ name }) => (
            <div class="row" key={name}>
              {name}
              <button
                class="quiet"
                aria-label={t('Restore {name}', { name })}
                onClick={() => restoring.run(() => restore(name))}
              >
                {t('Restore')}
              </button>
            </div>
          ))}
          <Problem error={restoring.error} />
        </details>
      )}
      {dialog === 'new' && <NewForm {...props} canMakePdf={!!capabilities?.canMakePdf} />}
      {dialog === 'import' && <ImportForm {...props} />}
    </main>
  );
}

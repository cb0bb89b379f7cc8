import type { JSX } from 'preact';
import type { Capabilities } from '../designer/context';
import { useQuery } from '../hooks';
import { t } from '../i18n';
import { Empty, When } from '../ui/states';
import { SAVED, type Saved } from './draft';
import { FormList } from './FormList';
import { FormWorkspace } from './FormWorkspace';

const QUERY = `query($name: String!) {
  ${SAVED}
  items: repositoryItems { name definition }
  capabilities: formCapabilities { canSendMail canMakePdf publicUrl databases endpoints optionLookups }
}`;

function OpenForm({ name, tab }: { name: string; tab: string }): JSX.Element {
  const loaded = useQuery<Saved & { items: { name: string; definition: string }[]; capabilities: Capabilities }>(
    QUERY,
    { name },
  );
  return (
    <main class="work">
      <When loaded={loaded}>
        {({ items, capabilities, ...saved }) =>
          saved.form || saved.draft ? (
            <FormWorkspace name={name} tab={tab} saved={saved} items={items} capabilities={capabilities} />
          ) : (
            <Empty title={t('There is no form named {name}', { name })} />
          )
        }
      </When>
    </main>
  );
}

export function Forms({ path: [name, tab = 'design'] }: { path: string[] }): JSX.Element {
  return name ? <OpenForm key={name} name={name} tab={tab} /> : <FormList />;
}

import type { JSX } from 'preact';
import { useQuery } from '../hooks';
import { language, t } from '../i18n';
import { Empty, When } from '../ui/states';
import { SAVED, type Saved } from './draft';
import { FormList } from './FormList';
import { FormWorkspace, type Resources } from './FormWorkspace';

const QUERY = `query($name: String!, $language: String!) {
  ${SAVED}
  items: repositoryItems { name definition }
  countries: formCountries(language: $language) { value label }
  capabilities: formCapabilities { canSendMail canMakePdf publicUrl databases endpoints optionLookups }
}`;

function OpenForm({ name, tab }: { name: string; tab: string }): JSX.Element {
  const loaded = useQuery<Saved & Resources>(QUERY, { name, language });
  return (
    <main class="work">
      <When loaded={loaded}>
        {({ form, draft, ...resources }) =>
          form || draft ? (
            <FormWorkspace name={name} tab={tab} saved={{ form, draft }} {...resources} />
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

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useQuery } from '../hooks';
import { language, t } from '../i18n';
import { Empty, When } from '../ui/states';
import { unfinished } from './autosave';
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
  // Taken before the query, whose answer may be older than a save that is under way.
  const [resumed] = useState(unfinished.get(name));
  const loaded = useQuery<Saved & Resources>(QUERY, { name, language });
  return (
    <main class="work">
      <When loaded={loaded}>
        {({ form, draft, ...resources }) =>
          form || draft || resumed ? (
            <FormWorkspace name={name} tab={tab} saved={{ form, draft }} resumed={resumed} {...resources} />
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

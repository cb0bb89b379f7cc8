// An open form: its heading, its tabs, and the view of the one that is chosen.

import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { type Capabilities, DesignerContext } from '../designer/context';
import { DesignView } from '../designer/DesignView';
import { fieldsOf, fullName } from '../designer/model/fields';
import type { Environment } from '../designer/model/structure';
import { OutputsView } from '../designer/outputs/OutputsView';
import { ShareView } from '../designer/ShareView';
import { TestRunView } from '../designer/TestRunView';
import { TranslationsView } from '../designer/TranslationsView';
import { useDesignerState } from '../designer/useDesignerState';
import { YamlView } from '../designer/YamlView';
import { t } from '../i18n';
import { Reports } from '../reports/Reports';
import { go } from '../route';
import { Toast } from '../ui/states';
import { YamlDocument } from '../yaml/document';
import { type YamlMap, text } from '../yaml/values';
import { Autosave } from './autosave';
import type { Saved } from './draft';
import { FormMenu } from './FormMenu';
import { Outbox } from './Outbox';
import { DraftState, Publishing } from './Publishing';
import { useAutosave } from './useAutosave';

const EDITING_TABS: Record<string, string> = {
  design: t('Design'),
  outputs: t('After sending'),
  translations: t('Translations'),
  test: t('Test run'),
  share: t('Share'),
  yaml: 'YAML',
};
const RESULT_TABS: Record<string, string> = { submissions: t('Submissions'), charts: t('Charts'), outbox: t('Outbox') };

/** What the gateway offers to every form. */
export interface Resources {
  items: { name: string; definition: string }[];
  countries: { value: string; label: string }[];
  capabilities: Capabilities;
}

interface Props extends Resources {
  name: string;
  tab: string;
  saved: Saved;
  /** If the form was closed before all was saved. */
  resumed: Autosave | undefined;
}

const rootOf = (yaml: string): YamlMap => YamlDocument.parse(yaml).root ?? new Map();

function environmentOf({ items, countries }: Resources, published: string): Environment {
  const repository = new Map(items.map(({ name, definition }) => [name, rootOf(definition)]));
  const fields = fieldsOf(rootOf(published), { repository, published: new Map() });
  return {
    repository,
    countries: countries.map(({ value, label }) => [value, label]),
    published: new Map(fields.map((field) => [fullName(field), field.options.map(([value]) => value)])),
  };
}

export function FormWorkspace({ name, tab: wanted, saved, resumed, ...resources }: Props): JSX.Element {
  const [autosave] = useState(() => resumed ?? new Autosave(name, saved));
  const { draft, history } = autosave;
  const tab = [EDITING_TABS, RESULT_TABS].some((tabs) => Object.hasOwn(tabs, wanted)) ? wanted : 'design';
  const isShown = Object.hasOwn(EDITING_TABS, tab);
  const environment = useMemo(() => environmentOf(resources, draft.published?.definition ?? ''), [draft.published]);
  const designer = useDesignerState({
    name,
    history,
    environment,
    capabilities: resources.capabilities,
    isShown,
    open: (view) => go('forms', name, view),
  });
  useAutosave(autosave);
  useEffect(() => void resumed?.synchronize(), []);
  const links = (tabs: Record<string, string>): JSX.Element[] =>
    Object.entries(tabs).map(([key, label]) => (
      // A plain link would ask about unsaved work, which stays here.
      <a
        href={`#/forms/${name}/${key}`}
        aria-current={key === tab ? 'page' : undefined}
        onClick={(event) => event.ctrlKey || event.metaKey || go('forms', name, key)}
      >
        {label}
      </a>
    ));
  return (
    <DesignerContext.Provider value={designer}>
      <div class="row">
        <h1 class="cut fit">{text(designer.form, 'title') || name}</h1>
        <DraftState autosave={autosave} />
        <div class="row end grow">
          {isShown && (
            <>
              <button class="quiet" disabled={!designer.canUndo} onClick={designer.undo}>
                {t('Undo')}
              </button>
              <button class="quiet" disabled={!designer.canRedo} onClick={designer.redo}>
                {t('Redo')}
              </button>
            </>
          )}
          <FormMenu autosave={autosave} />
          <Publishing autosave={autosave} />
        </div>
      </div>
      <nav class="tabs" aria-label={t('Views of the form')}>
        {links(EDITING_TABS)}
        <span class="grow" />
        {links(RESULT_TABS)}
      </nav>
      {tab === 'design' && <DesignView />}
      {tab === 'outputs' && <OutputsView />}
      {tab === 'translations' && <TranslationsView />}
      {tab === 'test' && <TestRunView />}
      {tab === 'share' && <ShareView isPublished={!!draft.published} />}
      {tab === 'yaml' && <YamlView />}
      {(tab === 'submissions' || tab === 'charts') && (
        <Reports key={draft.published?.revision} name={name} view={tab} />
      )}
      {tab === 'outbox' && <Outbox name={name} />}
      {designer.problem ? (
        <Toast error={designer.problem} onClose={designer.clearProblem} />
      ) : (
        <Toast error={autosave.failure} onClose={autosave.publishError && (() => autosave.dismissPublishError())} />
      )}
    </DesignerContext.Provider>
  );
}

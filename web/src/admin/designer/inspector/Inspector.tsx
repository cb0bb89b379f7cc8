// The settings of the selected part.

import type { JSX } from 'preact';
import { t } from '../../i18n';
import { Menu } from '../../ui/Menu';
import { has, parentOf } from '../../yaml/values';
import { type Commands, duplicateSelection, isMovable, moveSelection } from '../commands';
import { useDesigner } from '../context';
import { FindingList } from '../FindingList';
import { titleOf, typeName } from '../model/elements';
import { move, wrapInSection } from '../model/parts';
import { type Part, partAround, partsIn } from '../model/structure';
import { ElementSettings } from './ElementSettings';
import { FieldSettings } from './FieldSettings';
import { FormSettings } from './FormSettings';
import { GroupSettings, WidthSetting } from './GroupSettings';
import { PageSettings } from './PageSettings';

function Actions({ commands }: { commands: Commands }): JSX.Element {
  const designer = useDesigner();
  const { form, selected, page, environment, edit } = designer;
  const { path, kind } = selected;
  const canMove = isMovable(selected) || kind === 'page';
  const otherPages = isMovable(selected) && page.startsWith('pages') ? partsIn(form, '', 'pages', 'page') : [];
  return (
    <Menu
      label={t('Edit')}
      opens="left"
      items={[
        canMove && { label: t('Move up'), onPick: () => moveSelection(designer, 'up') },
        canMove && { label: t('Move down'), onPick: () => moveSelection(designer, 'down') },
        kind === 'element' && { label: t('Move left'), onPick: () => moveSelection(designer, 'left') },
        kind === 'element' && { label: t('Move right'), onPick: () => moveSelection(designer, 'right') },
        ...otherPages.map(
          (other) =>
            other.path !== page && {
              label: t('Move to “{title}”', { title: titleOf(other) }),
              onPick: () => edit((draft) => move(draft, environment, path, { path: other.path, side: 'inside' })),
            },
        ),
        kind === 'element' && {
          label: t('Put into a new section'),
          onPick: () => edit((draft) => wrapInSection(draft, path)),
        },
        isMovable(selected) && { label: t('Duplicate'), onPick: () => duplicateSelection(designer) },
        { label: t('Show in the YAML'), onPick: () => designer.show(path, 'yaml') },
        kind !== 'form' && { label: t('Delete'), onPick: () => commands.remove(selected) },
      ]}
    />
  );
}

function Settings({ part, commands }: { part: Part; commands: Commands }): JSX.Element | null {
  const { document, show } = useDesigner();
  const { node, path, kind } = part;
  if (document.isShared(path) || (kind === 'element' && has(node, 'shortcut'))) {
    return (
      <div class="notice">
        {t('This part is written in a way that only the YAML view can change.')}
        <button onClick={() => show(path, 'yaml')}>{t('Open the YAML')}</button>
      </div>
    );
  }
  if (kind === 'form') return <FormSettings />;
  if (kind === 'page' || kind === 'outputPage') return <PageSettings part={part} />;
  if (kind === 'group') return <GroupSettings part={part} commands={commands} />;
  if (kind === 'output') return null;
  const isAsked = kind === 'instance' || (has(node, 'field') && path.startsWith('pages'));
  return (
    <>
      {isAsked ? <FieldSettings part={part} /> : <ElementSettings part={part} />}
      <WidthSetting path={path} />
    </>
  );
}

export function Inspector({ commands }: { commands: Commands }): JSX.Element {
  const { form, document, selected, findings, select } = useDesigner();
  const owner = selected.kind === 'instance' ? partAround(form, parentOf(selected.path, 2)) : undefined;
  return (
    <section class="pane inspector" aria-label={t('Settings')} inert={!document.root}>
      <div class="bar">
        <h2 class="grow">{typeName(selected)}</h2>
        <Actions commands={commands} />
      </div>
      <div class="settings stack" key={selected.path}>
        {owner && (
          <button class="quiet add" onClick={() => select(owner.path)}>
            ← {titleOf(owner)}
          </button>
        )}
        <Settings part={selected} commands={commands} />
      </div>
      <FindingList all={findings.filter(({ path }) => path === selected.path)} />
    </section>
  );
}

// A profile for people who know no TypoScript.

import type { JSX } from 'preact';
import { t } from '../i18n';
import { Check, Choice, Count, Text } from '../ui/inputs';
import { Empty, Loading } from '../ui/states';
import { ElementFields, FIELD_LIST, List, type ListTexts, binder } from './ElementFields';
import { KindFields } from './KindFields';
import type { MenuKind } from './kinds';
import { MenuFields } from './MenuFields';
import { type Level, type Structure, newElement } from './structure';

interface Props {
  /** `null` if the text has errors; `undefined` while that is not known. */
  structure: Structure | null | undefined;
  wouldLose: string[];
  /** Whether the text has changed since the structure was made from it. */
  isBehind: boolean;
  fields: string[];
  kinds: MenuKind[];
  onChange: (structure: Structure) => void;
}

const LEVELS: ListTexts = {
  item: (number) => t('Level {number}', { number }),
  remove: (number) => t('Remove level {number}', { number }),
  add: t('Add level'),
};
const TAGS: ListTexts = {
  item: (number) => t('Tag {number}', { number }),
  remove: (number) => t('Remove tag {number}', { number }),
  add: t('Add tag'),
};

function LevelFields({ level, onChange }: { level: Level; onChange: (level: Level) => void }): JSX.Element {
  const bind = binder(level, onChange);
  return (
    <>
      <ElementFields element={level} onChange={onChange} />
      <Check label={t('Repeat for all deeper levels')} {...bind('recursive')} />
      <List texts={TAGS} {...bind('tags')} create={() => ({ ...newElement('extra'), beforeSiblings: false })}>
        {(tag, setTag) => (
          <>
            <ElementFields element={tag} onChange={setTag} />
            <Check label={t("Before the page's element")} {...binder(tag, setTag)('beforeSiblings')} />
          </>
        )}
      </List>
    </>
  );
}

export function StructureForm({ structure, wouldLose, isBehind, fields, kinds, onChange }: Props): JSX.Element {
  if (!structure) {
    return (
      <div class="structure">
        {structure === null ? <Empty title={t('Fix the errors in the TypoScript first')} /> : <Loading />}
      </div>
    );
  }
  const bind = binder(structure, onChange);
  const change = (part: Partial<Structure>): void => onChange({ ...structure, ...part });
  return (
    <div class="structure stack">
      {wouldLose.length > 0 && (
        <div class="notice">
          <span>{t("The form cannot hold this text's {parts}.", { parts: wouldLose.join(` ${t('and')} `) })}</span>
          <button disabled={isBehind} onClick={() => onChange(structure)}>
            {t('Drop them and use the form')}
          </button>
        </div>
      )}
      <fieldset class="plain stack" aria-label={t('Options and levels')} disabled={isBehind || wouldLose.length > 0}>
        <KindFields structure={structure} kinds={kinds} onChange={change} />
        <MenuFields structure={structure} onChange={onChange} />
        <div class="grid">
          <Text
            label={t('Root element')}
            value={structure.rootTagName ?? ''}
            onChange={(name) => change({ rootTagName: name || null })}
          />
          <Choice
            label={t('Links')}
            {...bind('linkStyle')}
            options={[
              ['SITE', t('Real URLs')],
              ['CLASSIC', 'index.php?id=…'],
            ]}
          />
          <Text label={t('Link prefix')} {...bind('linkPrefix')} />
          <Count label={t('Page type')} {...bind('typeNum')} />
          <Count
            label={t('Seconds in the cache')}
            value={structure.maxAge || null}
            onChange={(maxAge) => change({ maxAge: maxAge ?? 0 })}
          />
          <Count
            label={t('Indentation')}
            value={structure.indent || null}
            onChange={(indent) => change({ indent: indent ?? 0 })}
          />
        </div>
        <List texts={LEVELS} {...bind('levels')} create={() => ({ ...newElement('page'), tags: [], recursive: false })}>
          {(level, setLevel) => <LevelFields level={level} onChange={setLevel} />}
        </List>
      </fieldset>
      <datalist id={FIELD_LIST}>
        {fields.map((field) => (
          <option value={field} />
        ))}
      </datalist>
    </div>
  );
}

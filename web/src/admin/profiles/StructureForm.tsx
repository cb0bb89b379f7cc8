// A profile for people who know no TypoScript.

import type { JSX } from 'preact';
import { Check, Choice, Count, Text } from '../ui/inputs';
import { Empty, Loading } from '../ui/states';
import { ElementFields, FIELD_LIST, List, binder } from './ElementFields';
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

function LevelFields({ level, onChange }: { level: Level; onChange: (level: Level) => void }): JSX.Element {
  const bind = binder(level, onChange);
  return (
    <>
      <ElementFields element={level} onChange={onChange} />
      <Check label="Repeat for all deeper levels" {...bind('recursive')} />
      <List noun="Tag" {...bind('tags')} create={() => ({ ...newElement('extra'), beforeSiblings: false })}>
        {(tag, setTag) => (
          <>
            <ElementFields element={tag} onChange={setTag} />
            <Check label="Before the page's element" {...binder(tag, setTag)('beforeSiblings')} />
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
        {structure === null ? <Empty title="Fix the errors in the TypoScript first" /> : <Loading />}
      </div>
    );
  }
  const bind = binder(structure, onChange);
  const change = (part: Partial<Structure>): void => onChange({ ...structure, ...part });
  return (
    <div class="structure stack">
      {wouldLose.length > 0 && (
        <div class="notice">
          <span>The form cannot hold this text's {wouldLose.join(' and ')}.</span>
          <button disabled={isBehind} onClick={() => onChange(structure)}>
            Drop them and use the form
          </button>
        </div>
      )}
      <fieldset class="plain stack" aria-label="Options and levels" disabled={isBehind || wouldLose.length > 0}>
        <KindFields structure={structure} kinds={kinds} onChange={change} />
        <MenuFields structure={structure} onChange={onChange} />
        <div class="grid">
          <Text
            label="Root element"
            value={structure.rootTagName ?? ''}
            onChange={(name) => change({ rootTagName: name || null })}
          />
          <Choice
            label="Links"
            {...bind('linkStyle')}
            options={[
              ['SITE', 'Real URLs'],
              ['CLASSIC', 'index.php?id=…'],
            ]}
          />
          <Text label="Link prefix" {...bind('linkPrefix')} />
          <Count label="Page type" {...bind('typeNum')} />
          <Count
            label="Seconds in the cache"
            value={structure.maxAge || null}
            onChange={(maxAge) => change({ maxAge: maxAge ?? 0 })}
          />
          <Count
            label="Indentation"
            value={structure.indent || null}
            onChange={(indent) => change({ indent: indent ?? 0 })}
          />
        </div>
        <List noun="Level" {...bind('levels')} create={() => ({ ...newElement('page'), tags: [], recursive: false })}>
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

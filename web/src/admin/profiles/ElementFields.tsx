// The parts of the form that a level and a tag share.

import type { ComponentChildren, JSX } from 'preact';
import { Choice, Text } from '../ui/inputs';
import { type Comparison, type Content, type Element, TITLE } from './structure';

export const FIELD_LIST = 'page-fields';

interface Bound<T> {
  value: T;
  onChange: (value: T) => void;
}

/** Gives the `value` and `onChange` of one property of an object. */
export function binder<T>(object: T, onChange: (object: T) => void): <K extends keyof T>(key: K) => Bound<T[K]> {
  return (key) => ({ value: object[key], onChange: (value) => onChange({ ...object, [key]: value }) });
}

interface ListProps<T> extends Bound<T[]> {
  noun: string;
  isCompact?: boolean;
  create: () => T;
  children: (item: T, onChange: (item: T) => void) => ComponentChildren;
}

export function List<T>({ noun, isCompact, value: items, onChange, create, children }: ListProps<T>): JSX.Element {
  return (
    <>
      {items.map((item, index) => (
        <fieldset class={isCompact ? 'line' : 'box stack'}>
          <legend class={isCompact ? 'unseen' : ''}>{`${noun} ${index + 1}`}</legend>
          {children(item, (changed) => onChange(items.with(index, changed)))}
          <button
            class="quiet remove"
            aria-label={`Remove ${noun.toLowerCase()} ${index + 1}`}
            onClick={() => onChange(items.toSpliced(index, 1))}
          >
            ✕
          </button>
        </fieldset>
      ))}
      <button class="quiet add" onClick={() => onChange([...items, create()])}>
        + Add {noun.toLowerCase()}
      </button>
    </>
  );
}

const SOURCES = {
  column: { value: null, fields: ['title'], link: false },
  fixed: { value: 'text', fields: [], link: false },
  link: { value: null, fields: [], link: true },
};

function ContentFields<T extends Content>({
  label,
  value: content,
  onChange,
}: Bound<T> & { label: string }): JSX.Element {
  const source = content.link ? 'link' : content.fields.length ? 'column' : 'fixed';
  const setFields = (typed: string): void =>
    onChange({ ...content, fields: typed.split(',').map((name) => name.trim()) });
  return (
    <>
      <Choice
        label={label}
        value={source}
        options={[
          ['column', 'A column'],
          ['fixed', 'A fixed text'],
          ['link', 'The link'],
        ]}
        onChange={(picked) => onChange({ ...content, ...SOURCES[picked] })}
      />
      {source === 'column' && (
        <Text label="Columns, first filled" value={content.fields.join(',')} list={FIELD_LIST} onChange={setFields} />
      )}
      {source === 'fixed' && (
        <Text label="Text" value={content.value ?? ''} onChange={(value) => onChange({ ...content, value })} />
      )}
    </>
  );
}

/** The groups of a condition as one list, in which each test says how it joins the one before. */
type Test = Comparison & { joint: 'and' | 'or' };

function Condition({ value: groups, onChange }: Bound<Element['condition']>): JSX.Element {
  const tests = groups.flatMap(({ all }) => all.map((test, index): Test => ({ ...test, joint: index ? 'and' : 'or' })));
  function regroup(changed: Test[]): void {
    const regrouped: Element['condition'] = [];
    for (const { joint, ...test } of changed) {
      if (joint === 'or' || !regrouped.length) regrouped.push({ all: [] });
      regrouped.at(-1)?.all.push(test);
    }
    onChange(regrouped);
  }
  return (
    <List<Test>
      noun="Condition"
      isCompact
      value={tests}
      onChange={regroup}
      create={() => ({ field: 'title', operator: 'NOT_EQUALS', value: '', joint: 'and' })}
    >
      {(test, setTest) => {
        const bind = binder(test, setTest);
        return (
          <>
            {test !== tests[0] && (
              <Choice
                label="Joined by"
                {...bind('joint')}
                options={[
                  ['and', 'and'],
                  ['or', 'or'],
                ]}
              />
            )}
            <Text label="Only if" list={FIELD_LIST} {...bind('field')} />
            <Choice
              label="Test"
              {...bind('operator')}
              options={[
                ['EQUALS', 'is'],
                ['NOT_EQUALS', 'is not'],
              ]}
            />
            <Text label="Value" {...bind('value')} />
          </>
        );
      }}
    </List>
  );
}

export function ElementFields<T extends Element>({
  element,
  onChange,
}: {
  element: T;
  onChange: (element: T) => void;
}): JSX.Element {
  const bind = binder<Element>(element, (changed) => onChange({ ...element, ...changed }));
  return (
    <>
      <Text label="Element name" {...bind('tagName')} />
      <List
        noun="Attribute"
        isCompact
        {...bind('attributes')}
        create={() => ({ ...TITLE, name: `a${element.attributes.length + 1}`, required: false })}
      >
        {(attribute, setAttribute) => (
          <>
            <Text label="Attribute" {...binder(attribute, setAttribute)('name')} />
            <ContentFields label="Holds" value={attribute} onChange={setAttribute} />
          </>
        )}
      </List>
      <List noun="Text" isCompact {...bind('texts')} create={() => TITLE}>
        {(text, setText) => <ContentFields label="Text holds" value={text} onChange={setText} />}
      </List>
      <Condition {...bind('condition')} />
    </>
  );
}

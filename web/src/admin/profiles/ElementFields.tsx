// The parts of the form that a level and a tag share.

import type { ComponentChildren, JSX } from 'preact';
import { t } from '../i18n';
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

/** Whole texts, since a noun cannot be put into a sentence in every language. */
export interface ListTexts {
  item: (number: number) => string;
  remove: (number: number) => string;
  add: string;
}

const CONDITIONS: ListTexts = {
  item: (number) => t('Condition {number}', { number }),
  remove: (number) => t('Remove condition {number}', { number }),
  add: t('Add condition'),
};
const ATTRIBUTES: ListTexts = {
  item: (number) => t('Attribute {number}', { number }),
  remove: (number) => t('Remove attribute {number}', { number }),
  add: t('Add attribute'),
};
const TEXTS: ListTexts = {
  item: (number) => t('Text {number}', { number }),
  remove: (number) => t('Remove text {number}', { number }),
  add: t('Add text'),
};

interface ListProps<T> extends Bound<T[]> {
  texts: ListTexts;
  isCompact?: boolean;
  create: () => T;
  children: (item: T, onChange: (item: T) => void) => ComponentChildren;
}

export function List<T>({ texts, isCompact, value: items, onChange, create, children }: ListProps<T>): JSX.Element {
  return (
    <>
      {items.map((item, index) => (
        <fieldset class={isCompact ? 'line' : 'box stack'}>
          <legend class={isCompact ? 'unseen' : ''}>{texts.item(index + 1)}</legend>
          {children(item, (changed) => onChange(items.with(index, changed)))}
          <button
            class="quiet remove"
            aria-label={texts.remove(index + 1)}
            onClick={() => onChange(items.toSpliced(index, 1))}
          >
            ✕
          </button>
        </fieldset>
      ))}
      <button class="quiet add" onClick={() => onChange([...items, create()])}>
        + {texts.add}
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
          ['column', t('A column')],
          ['fixed', t('A fixed text')],
          ['link', t('The link')],
        ]}
        onChange={(picked) => onChange({ ...content, ...SOURCES[picked] })}
      />
      {source === 'column' && (
        <Text
          label={t('Columns, first filled')}
          value={content.fields.join(',')}
          list={FIELD_LIST}
          onChange={setFields}
        />
      )}
      {source === 'fixed' && (
        <Text label={t('Text')} value={content.value ?? ''} onChange={(value) => onChange({ ...content, value })} />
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
      texts={CONDITIONS}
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
                label={t('Joined by')}
                {...bind('joint')}
                options={[
                  ['and', t('and')],
                  ['or', t('or')],
                ]}
              />
            )}
            <Text label={t('Only if')} list={FIELD_LIST} {...bind('field')} />
            <Choice
              label={t('Test')}
              {...bind('operator')}
              options={[
                ['EQUALS', t('is')],
                ['NOT_EQUALS', t('is not')],
              ]}
            />
            <Text label={t('Value')} {...bind('value')} />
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
      <Text label={t('Element name')} {...bind('tagName')} />
      <List
        texts={ATTRIBUTES}
        isCompact
        {...bind('attributes')}
        create={() => ({ ...TITLE, name: `a${element.attributes.length + 1}`, required: false })}
      >
        {(attribute, setAttribute) => (
          <>
            <Text label={t('Attribute')} {...binder(attribute, setAttribute)('name')} />
            <ContentFields label={t('Holds')} value={attribute} onChange={setAttribute} />
          </>
        )}
      </List>
      <List texts={TEXTS} isCompact {...bind('texts')} create={() => TITLE}>
        {(text, setText) => <ContentFields label={t('Text holds')} value={text} onChange={setText} />}
      </List>
      <Condition {...bind('condition')} />
    </>
  );
}

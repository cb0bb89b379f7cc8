// Presets and the repository's scripts, with their parameters.

import type { JSX } from 'preact';
import { t } from '../../i18n';
import { Menu } from '../../ui/Menu';
import {
  type Plain,
  type Value,
  type YamlMap,
  asText,
  ensureList,
  entriesOf,
  get,
  has,
  isMap,
  join,
  list,
  mapAt,
  mapOf,
  maps,
  removeFrom,
  set,
  text,
} from '../../yaml/values';
import { useDesigner } from '../context';
import { titleOf } from '../model/elements';
import type { Option } from '../model/fields';
import { freeId } from '../model/names';
import {
  type Part,
  ancestorsOf,
  fieldPathOf,
  isRow,
  listAround,
  pagePathOf,
  partAround,
  withDescendants,
} from '../model/structure';
import { RemoveButton } from './CheckSettings';
import { Fold } from './inputs';
import { ChoiceSetting, ListSetting, NumberSetting, PicksSetting, TextSetting } from './settings';

const PRESETS: Record<string, [string, string]> = {
  subform: [t('Open a section'), t('Shows a section for some answers, at once')],
  modify: [t('Fill in another field'), t('Sets its value')],
  validate: [t('Check at once'), t('Marks an answer that does not fit a pattern')],
  alert: [t('Show a message'), t('In a dialog of the browser')],
};

const EVENTS: Option[] = [
  ['onchange', t('When the answer changes')],
  ['onblur', t('When the field is left')],
  ['onfocus', t('When the field is entered')],
  ['onclick', t('On a click')],
  ['ondblclick', t('On a double click')],
  ['onload', t('When the page opens')],
  ['onsubmit', t('When the page is sent')],
];

/** The sections of the page that a script at this path can open. */
function sectionsFor(form: YamlMap, path: string): Part[] {
  const outer = ancestorsOf(form, path).map((part) => part.path);
  return withDescendants(partAround(form, pagePathOf(path))).filter(
    (part) => part.kind === 'group' && !isRow(part.node) && !outer.includes(part.path) && !listAround(form, part.path),
  );
}

/** A section gets its id when a script first needs it. */
function idOf(form: YamlMap, path: string): string {
  const { node } = partAround(form, path);
  if (!has(node, 'id')) set(node, 'id', freeId(form, 'section'));
  return text(node, 'id');
}

function Sections({ path }: { path: string }): JSX.Element {
  const { form, edit } = useDesigner();
  const picked = list(mapAt(form, path), 'groups');
  function toggle(section: string): void {
    edit((draft) => {
      const [groups, id] = [ensureList(mapAt(draft, path) ?? new Map(), 'groups'), idOf(draft, section)];
      if (groups.includes(id)) removeFrom(groups, id);
      else groups.push(id);
      const known = sectionsFor(draft, path).map(({ node }) => text(node, 'id'));
      for (const gone of groups.filter((other) => !known.includes(asText(other)))) removeFrom(groups, gone);
    });
  }
  return (
    <fieldset class="picks">
      <legend>{t('Sections')}</legend>
      {sectionsFor(form, path).map((section) => (
        <label class="check">
          <input
            type="checkbox"
            checked={picked.includes(text(section.node, 'id'))}
            onChange={() => toggle(section.path)}
          />
          {titleOf(section)}
        </label>
      ))}
      <small>{t('While they are closed, their fields are not checked or stored.')}</small>
    </fieldset>
  );
}

function Parameter({ path, name, declared }: { path: string; name: string; declared: Value }): JSX.Element {
  const { form, fields } = useDesigner();
  const fallback = has(declared, 'default') ? t('By default {number}.', { number: text(declared, 'default') }) : '';
  const common = {
    path: join(path, 'params'),
    name,
    label: name,
    help: `${text(declared, 'description')} ${fallback}`.trim(),
  };
  const choices: Record<string, Option[] | undefined> = {
    boolean: [
      ['true', t('Yes')],
      ['false', t('No')],
    ],
    choice: list(declared, 'options').map((option) => [asText(option), asText(option)]),
    field: fields.filter((field) => !field.list).map((field) => [field.name, field.label]),
    group: sectionsFor(form, path)
      .filter(({ node }) => has(node, 'id'))
      .map((part) => [text(part.node, 'id'), titleOf(part)]),
  };
  const options = choices[text(declared, 'type')];
  if (options) return <ChoiceSetting {...common} options={[['', '–'], ...options]} />;
  return text(declared, 'type') === 'number' ? <NumberSetting {...common} /> : <TextSetting {...common} />;
}

function Script({ path, node, owner }: { path: string; node: YamlMap; owner: string }): JSX.Element {
  const { fields, environment } = useDesigner();
  const preset = text(node, 'preset');
  const item = PRESETS[preset] ? undefined : environment.repository.get(preset || text(node, 'script'));
  const [parameters, events] = [get(item, 'parameters'), list(item, 'events')];
  const options = fields.find((field) => field.path === fieldPathOf(owner))?.options ?? [];
  const values = { path, name: 'values', label: t('For these answers'), help: t('With none, any answer opens them.') };
  return (
    <>
      {preset === 'subform' && <Sections path={path} />}
      {preset === 'subform' &&
        (options.length ? <PicksSetting {...values} options={options} /> : <ListSetting {...values} />)}
      {preset === 'modify' && (
        <>
          <ChoiceSetting
            path={path}
            name="target"
            label={t('Field')}
            help={t('The field that is filled in.')}
            options={fields
              .filter((field) => !field.list && field.type !== 'rows')
              .map(({ name, label }) => [name, label])}
          />
          <TextSetting path={path} name="value" label={t('Value')} help={t('If empty, it gets this field’s answer.')} />
        </>
      )}
      {preset === 'validate' && (
        <TextSetting
          path={path}
          name="pattern"
          isRequired
          label={t('Pattern')}
          help={t('A regular expression, such as [0-9]+ for digits alone.')}
        />
      )}
      {(preset === 'validate' || preset === 'alert') && (
        <TextSetting
          path={path}
          name="message"
          isRequired={preset === 'alert'}
          label={t('Message')}
          help={t('What visitors read.')}
        />
      )}
      {entriesOf(parameters).map(([key, declared]) => (
        <Parameter path={path} name={isMap(parameters) ? key : asText(declared)} declared={declared} />
      ))}
      {preset !== 'subform' && (
        <ChoiceSetting
          path={path}
          name="event"
          label={t('Trigger')}
          help={t('What starts it.')}
          options={[
            ['', t('At the usual moment')],
            ...EVENTS.filter(([event]) => !events.length || events.includes(event)),
          ]}
        />
      )}
    </>
  );
}

export function Scripts({ path, owner }: { path: string; owner: 'field' | 'button' | 'page' }): JSX.Element {
  const { form, fields, environment, edit } = useDesigner();
  const all = maps(mapAt(form, path), 'scripts');
  const isInRow = !!listAround(form, path);
  const [section] = sectionsFor(form, path);
  const target = fields.find(
    (field) =>
      !field.list && field.type !== 'rows' && field.path !== path && pagePathOf(field.path) === pagePathOf(path),
  );
  const add = (make: (draft: YamlMap) => Record<string, Plain>): void =>
    void edit((draft) => void ensureList(partAround(draft, path).node, 'scripts').push(mapOf(make(draft))));
  const preset = (name: string, isPossible: boolean, keys: (draft: YamlMap) => Record<string, Plain>) => ({
    label: PRESETS[name]?.[0] ?? name,
    help: PRESETS[name]?.[1],
    isDisabled: !isPossible,
    onPick: () => add((draft) => ({ preset: name, ...keys(draft) })),
  });
  const scripts = [...environment.repository].filter(([, item]) => text(item, 'kind') === 'script');
  return (
    <Fold title={t('Actions in the browser')} isUsed={all.length > 0}>
      {all.map((node, index) => (
        <fieldset class="box stack">
          <legend>{PRESETS[text(node, 'preset')]?.[0] ?? (text(node, 'preset') || text(node, 'script'))}</legend>
          <RemoveButton path={path} name="scripts" index={index} label={t('Remove the action')} />
          <Script path={join(path, 'scripts', index)} node={node} owner={path} />
        </fieldset>
      ))}
      <Menu
        label={t('Add an action')}
        opens="up"
        items={[
          owner === 'field' &&
            preset('subform', !!section && !isInRow, (draft) => ({ groups: [idOf(draft, section?.path ?? '')] })),
          preset('modify', !!target && !isInRow, () => ({
            target: target?.name,
            value: owner === 'field' ? undefined : '',
          })),
          owner === 'field' && preset('validate', true, () => ({ pattern: '.+' })),
          preset('alert', true, () => ({ message: t('Message') })),
          ...scripts.map(([name, item]) => ({
            label: name,
            help: text(item, 'description'),
            onPick: () => add(() => ({ [has(item, 'events') ? 'preset' : 'script']: name })),
          })),
        ]}
      />
    </Fold>
  );
}

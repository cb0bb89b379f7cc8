// The settings of a field, or of one of its instances.

import type { JSX } from 'preact';
import { t } from '../../i18n';
import { Described } from '../../ui/Described';
import { type YamlMap, has, join, mapAt, set, text } from '../../yaml/values';
import { useDesigner } from '../context';
import { FIELD_TYPES } from '../model/elements';
import { type Option, fullName } from '../model/fields';
import { MULTIPLE_CHOICE, fits, setType, typeOf } from '../model/fieldTypes';
import { renameField, setLabel } from '../model/rename';
import { keepingRules } from '../model/retype';
import { type Part, fieldPathOf, partAround } from '../model/structure';
import { CheckSettings } from './CheckSettings';
import { ConditionBuilder } from './ConditionBuilder';
import { CountrySetting } from './CountrySetting';
import { ExpressionSetting } from './ExpressionEditor';
import { Flag, Fold, NameInput, Select } from './inputs';
import { Instances } from './Instances';
import { OptionsEditor } from './OptionsEditor';
import { Scripts } from './Scripts';
import { ChoiceSetting, FlagSetting, ListSetting, NumberSetting, TextSetting } from './settings';

const AUTOCOMPLETE: Option[] = [
  ['', t('Nothing')],
  ['name', t('Full name')],
  ['given-name', t('First name')],
  ['family-name', t('Last name')],
  ['email', t('E-mail address')],
  ['tel', t('Telephone')],
  ['organization', t('Company')],
  ['street-address', t('Street and number')],
  ['postal-code', t('Postcode')],
  ['address-level2', t('Town')],
  ['country', t('Country')],
  ['bday', t('Date of birth')],
];

/** `path` is that of a field, or of a group's `repeat`. */
export function NameSetting({ path }: { path: string }): JSX.Element {
  const { form, fields, environment, edit } = useDesigner();
  const field = fields.find(({ node }) => node === mapAt(form, path));
  const help =
    field && environment.published.has(fullName(field))
      ? t(
          'Conditions and texts follow a new name. Answers that are already stored keep the old one, in a column of their own.',
        )
      : t('Made from the label until the form is published. Conditions and texts follow it.');
  return (
    <Described label={t('Technical name')} hint={help}>
      {(description) => (
        <NameInput
          {...description}
          value={field?.name ?? ''}
          onChange={(name) => edit((draft) => renameField(draft, environment, mapAt(draft, path) ?? new Map(), name))}
        />
      )}
    </Described>
  );
}

function InitialValue({ path, type, options }: { path: string; type: string; options: Option[] }): JSX.Element {
  const { form } = useDesigner();
  const preload = join(path, 'preload');
  const common = { path, name: 'default', label: t('Fixed value'), help: t('What the field has at the start.') };
  const choices: Option[] = type === 'checkbox' ? [['yes', t('Ticked')]] : options;
  const isComputed = type === 'static' || type === 'hidden';
  return (
    <Fold
      title={isComputed ? t('Value') : t('Initial value')}
      isUsed={isComputed || ['default', 'input', 'preload'].some((key) => has(mapAt(form, path), key))}
    >
      {choices.length ? (
        <ChoiceSetting {...common} options={[['', t('Nothing')], ...choices]} />
      ) : type === 'number' ? (
        <NumberSetting {...common} />
      ) : isComputed ? (
        <TextSetting {...common} label={t('Fixed text')} help={t('For a number to calculate with, use the formula.')} />
      ) : (
        <TextSetting {...common} type={type === 'date' || type === 'time' ? type : undefined} />
      )}
      <ExpressionSetting
        path={path}
        name="input"
        label={t('Formula')}
        help={t('Calculates the value, such as people * 9.')}
      />
      <TextSetting
        path={preload}
        name="query"
        label={t('Parameter of the link')}
        help={t('With “topic”, a link that ends in ?topic=roses fills it in.')}
      />
      <TextSetting
        path={preload}
        name="column"
        label={t('Column of a TYPO3 page')}
        help={t('Such as “title”. The parameter then gives the uid of the page.')}
      />
      {has(mapAt(form, preload), 'column') && (
        <NumberSetting
          path={preload}
          name="page"
          label={t('Uid of the page')}
          help={t('For a link without that parameter.')}
          limits={[0, 2 ** 32 - 1]}
        />
      )}
    </Fold>
  );
}

function FileSettings({ path, isMultiple }: { path: string; isMultiple: boolean }): JSX.Element {
  return (
    <>
      <ListSetting
        path={path}
        name="accept"
        label={t('Allowed endings')}
        help={t('Such as .pdf, .jpg. If empty, all are allowed.')}
      />
      <NumberSetting
        path={path}
        name="maxKib"
        label={t('Largest file in KB')}
        help={t('The gateway has a limit of its own too.')}
        limits={[1, 2 ** 22]}
      />
      {isMultiple && (
        <NumberSetting
          path={path}
          name="maxFiles"
          label={t('Maximum number of files')}
          help={t('By default {number}.', { number: 10 })}
          limits={[1, 100]}
        />
      )}
    </>
  );
}

export function FieldSettings({ part: { node, path, kind } }: { part: Part }): JSX.Element {
  const { form, fields, environment, edit } = useDesigner();
  const fieldPath = fieldPathOf(path);
  const variants = [node, partAround(form, fieldPath).node];
  const [type, written] = [typeOf(variants, environment), typeOf(variants)];
  const options = fields.find((field) => field.path === fieldPath)?.options ?? [];
  const isMultiple = variants.find((variant) => has(variant, 'multiple'))?.get('multiple') === true;
  const custom = [...environment.repository].filter(([, item]) => text(item, 'kind') === 'fieldType');
  const builtIn = Object.entries(FIELD_TYPES).map(([name, [label]]): Option => [name, label]);
  const types = new Map([
    ...builtIn.toSpliced(4, 0, [MULTIPLE_CHOICE, t('Multiple choice')]),
    ...custom.map(([name]): Option => [name, name]),
  ]);
  const markers = [...text(environment.repository.get(written), 'template').matchAll(/###USR:(\w+)###/g)].map(
    ([, name = '']) => name,
  );
  const own = (draft: YamlMap): YamlMap => partAround(draft, path).node;
  function retype(change: (draft: YamlMap, field: YamlMap) => void, input?: string): void {
    edit((draft) => {
      const field = partAround(draft, fieldPath).node;
      keepingRules(draft, environment, field, () => change(draft, field));
    }, input);
  }
  function setMultiple(isOn: boolean): void {
    retype((draft) => {
      set(own(draft), 'multiple', isOn || (kind === 'instance' ? false : undefined));
      if (!isOn) own(draft).delete('maxFiles');
    });
  }
  return (
    <>
      {kind === 'instance' && (
        <ConditionBuilder
          path={path}
          then={t('Then this variant is used.')}
          always={t('It is used if no variant above it is.')}
        />
      )}
      <TextSetting
        path={path}
        name="label"
        label={t('Label')}
        help={t('The question that visitors read.')}
        isTemplate
        onInput={(label) => edit((draft) => setLabel(draft, environment, own(draft), label), join(path, 'label'))}
      />
      <Select
        label={t('Type')}
        help={FIELD_TYPES[written]?.[1] ?? text(environment.repository.get(written), 'description')}
        value={written}
        options={[...types]}
        onChange={(wanted) =>
          retype((draft, field) => setType(own(draft), field, environment, wanted), join(path, 'type'))
        }
      />
      {fits('required', type) && (
        <FlagSetting
          path={path}
          name="required"
          label={t('Required')}
          help={t('Visitors cannot go on without an answer. To require it only in some cases, add a variant.')}
        />
      )}
      {fits('options', type) && <OptionsEditor path={path} fieldPath={fieldPath} />}
      {fits('multiple', type) && (
        <Flag
          label={t('Several answers')}
          help={t('Visitors can choose more than one.')}
          value={isMultiple}
          onChange={setMultiple}
        />
      )}
      {type === 'country' && <CountrySetting path={path} />}
      {type === 'file' && <FileSettings path={path} isMultiple={isMultiple} />}
      {[...new Set(markers)]
        .filter((name) => !(options.length && (name === 'label' || name === 'value')))
        .map((name) => (
          <TextSetting
            path={join(path, 'settings')}
            name={name}
            label={name}
            help={t('A setting of the field type “{name}”.', { name: written })}
          />
        ))}
      {type !== 'hidden' && (
        <TextSetting path={path} name="help" label={t('Help text')} help={t('A hint below the label.')} isTemplate />
      )}
      {kind === 'element' && <ConditionBuilder path={path} />}
      {fits('input', type) && <InitialValue key={type} path={path} type={type} options={options} />}
      <CheckSettings path={path} type={type} />
      {kind === 'element' && <Instances path={path} />}
      <Scripts path={path} owner="field" />
      <Fold title={t('More')}>
        {fits('placeholder', type) && (
          <TextSetting
            path={path}
            name="placeholder"
            label={t('Example')}
            help={t('Stands in the box while it is empty.')}
          />
        )}
        {fits('autocomplete', type) && (
          <ChoiceSetting
            path={path}
            name="autocomplete"
            label={t('The browser fills in')}
            help={t('Saves visitors some typing.')}
            options={AUTOCOMPLETE}
          />
        )}
        <FlagSetting
          path={path}
          name="summary"
          isOn
          label={t('Show in summaries')}
          help={t('Also in e-mails and PDFs. The answer is stored either way.')}
        />
        {kind === 'element' && <NameSetting path={path} />}
      </Fold>
    </>
  );
}

// The settings of the whole form.

import type { JSX } from 'preact';
import { t } from '../../i18n';
import { Described } from '../../ui/Described';
import { type YamlMap, child, has, list, maps, removeFrom, set, text } from '../../yaml/values';
import { useDesigner } from '../context';
import type { Option } from '../model/fields';
import { referencesOf, usesFile } from '../model/references';
import { LANGUAGES } from '../model/translations';
import { addFile } from '../upload';
import { UploadInput } from '../UploadInput';
import { Fold } from './inputs';
import { ChoiceSetting, FlagSetting, NumberSetting, TextSetting, useSetting } from './settings';

const ACCENT = /:root \{ --accent: (#[\da-f]{6}); --on-accent: #\w+ \}\n?/;
const DAYS: [number, number] = [1, 65_535];

function AccentColour(): JSX.Element {
  const { endTyping } = useDesigner();
  const css = useSetting({ path: '', name: 'css' });
  const old = `${css.value ?? ''}`;
  function change(colour: string): void {
    const [red = 0, green = 0, blue = 0] = [1, 3, 5].map((at) => (parseInt(colour.slice(at, at + 2), 16) / 255) ** 2.2);
    // Above this luminance, black text has more contrast than white.
    const onAccent = 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 ? '#000' : '#fff';
    css.type(`:root { --accent: ${colour}; --on-accent: ${onAccent} }\n${old.replace(ACCENT, '')}`.trimEnd());
  }
  return (
    <Described label={t('Colour')} hint={t('For buttons and links.')}>
      {(description) => (
        <input
          {...description}
          type="color"
          value={old.match(ACCENT)?.[1] ?? '#13694e'}
          onInput={({ currentTarget }) => change(currentTarget.value)}
          onBlur={endTyping}
        />
      )}
    </Described>
  );
}

/** A time with a zone or without a time of day stays as it is written. */
function MomentSetting({ name, label }: { name: string; label: string }): JSX.Element {
  const { value, change } = useSetting({ path: '', name });
  const help = t('In the gateway’s time zone.');
  if (value && !/^\d{4}-\d\d-\d\d[ T]\d\d:\d\d$/.test(`${value}`))
    return <TextSetting path="" name={name} label={label} help={help} />;
  return (
    <Described label={label} hint={help}>
      {(description) => (
        <input
          {...description}
          type="datetime-local"
          max="9999-12-31T23:59"
          value={`${value ?? ''}`.replace(' ', 'T')}
          onChange={({ currentTarget }) => change(currentTarget.value.replace('T', ' ') || undefined)}
        />
      )}
    </Described>
  );
}

export function FormSettings(): JSX.Element {
  const { form, environment, edit } = useDesigner();
  const isUsed = (root: YamlMap, file: YamlMap): boolean =>
    referencesOf(root, environment).some((it) => usesFile(it, text(file, 'id')));
  const languages = Object.entries(LANGUAGES).filter(([tag]) => !child(form, 'translations')?.has(tag));

  function removeFile(draft: YamlMap, id: string): void {
    const file = maps(draft, 'files').find((it) => text(it, 'id') === id);
    if (file && !isUsed(draft, file)) removeFrom(list(draft, 'files'), file);
    if (!list(draft, 'files').length) draft.delete('files');
  }

  function setLogo(draft: YamlMap, id: string | undefined): void {
    set(draft, 'logo', id);
    removeFile(draft, text(form, 'logo'));
  }

  return (
    <>
      <TextSetting path="" name="title" isRequired label={t('Title')} help={t('Stands at the top of every page.')} />
      <ChoiceSetting
        path=""
        name="language"
        label={t('Language')}
        help={t('The one that you write in. Add others under “Translations”.')}
        options={languages.map(([tag, name]): Option => [tag === 'en' && !has(form, 'language') ? '' : tag, name])}
      />
      <UploadInput
        label={t('Logo')}
        help={t('Stands above the title, also in PDFs.')}
        isImage
        onUpload={(upload) => edit((draft) => setLogo(draft, addFile(draft, upload)))}
      />
      {has(form, 'logo') && (
        <button class="quiet add" onClick={() => edit((draft) => setLogo(draft, undefined))}>
          {t('Remove the logo')}
        </button>
      )}
      <FlagSetting
        path=""
        name="spamCheck"
        label={t('Protect against spam')}
        help={t('Without a puzzle, and without another company’s service.')}
      />
      <Fold
        title={t('Opening and closing')}
        isUsed={['opensAt', 'closesAt', 'maxSubmissions'].some((key) => has(form, key))}
      >
        <MomentSetting name="opensAt" label={t('Opens')} />
        <MomentSetting name="closesAt" label={t('Closes')} />
        <NumberSetting
          path=""
          name="maxSubmissions"
          limits={[1, 2 ** 32 - 1]}
          label={t('Maximum number of submissions')}
          help={t('The form closes when all places are taken.')}
        />
      </Fold>
      <Fold title={t('Appearance')}>
        <AccentColour />
        <ChoiceSetting
          path=""
          name="theme"
          label={t('Light or dark')}
          help={t('By default it follows the visitor’s device, unless the form has images or own styles.')}
          options={[
            ['', t('Default')],
            ['auto', t('Like the device')],
            ['light', t('Light')],
            ['dark', t('Dark')],
          ]}
        />
        <TextSetting path="" name="css" isMultiline label="CSS" help={t('Added after the usual styles.')} />
      </Fold>
      <Fold title={t('Data protection')} isUsed={has(form, 'retentionDays')}>
        <NumberSetting
          path=""
          name="retentionDays"
          limits={DAYS}
          label={t('Days to keep submissions')}
          help={t('Once this is published, older ones are deleted for good. If empty, they stay.')}
        />
        <NumberSetting
          path=""
          name="sessionMinutes"
          limits={[1, 2 ** 32 - 1]}
          label={t('Minutes to keep unsent answers')}
          help={t('By default {number}.', { number: 240 })}
        />
        <NumberSetting
          path=""
          name="continueDays"
          limits={DAYS}
          label={t('Days to continue later')}
          help={t('By default {number}.', { number: 14 })}
        />
        <ChoiceSetting
          path=""
          name="storage"
          label={t('Unsent answers wait')}
          help={t('Large answers and files always wait on the server.')}
          options={[
            [form.get('storage') === 'database' ? 'database' : '', t('On the server')],
            ['cookie', t('In the visitor’s browser')],
          ]}
        />
      </Fold>
      <Fold title={t('Files')}>
        {maps(form, 'files').map((file) => (
          <div class="row spread">
            <span class="cut">{text(file, 'name')}</span>
            <button
              class="quiet"
              disabled={isUsed(form, file)}
              aria-label={t('Delete {name}', { name: text(file, 'name') })}
              onClick={() => edit((draft) => removeFile(draft, text(file, 'id')))}
            >
              {isUsed(form, file) ? t('In use') : '✕'}
            </button>
          </div>
        ))}
        <UploadInput
          label={t('Add a file')}
          help={t('To attach to an e-mail, or to offer as a download.')}
          onUpload={(upload) => edit((draft) => void addFile(draft, upload))}
        />
      </Fold>
    </>
  );
}

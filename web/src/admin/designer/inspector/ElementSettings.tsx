// The settings of texts, images, buttons and the answers in a document.

import type { JSX } from 'preact';
import { useQuery } from '../../hooks';
import { t } from '../../i18n';
import { Described } from '../../ui/Described';
import { type Plain, has, join, maps, set, text } from '../../yaml/values';
import { useDesigner } from '../context';
import { BUTTON_ACTIONS, type Image, imageHtml, imageIn, titleOf } from '../model/elements';
import type { Option } from '../model/fields';
import { type Part, partAround, partsIn } from '../model/structure';
import { addFile } from '../upload';
import { UploadInput } from '../UploadInput';
import { ConditionBuilder } from './ConditionBuilder';
import { Fold, NumberInput, Select } from './inputs';
import { Scripts } from './Scripts';
import { ChoiceSetting, FlagSetting, NumberSetting, PicksSetting, TextSetting } from './settings';

const PIXELS: [number, number] = [1, 4000];

function ImageSettings({ path, image }: { path: string; image: Image }): JSX.Element {
  const { edit, endTyping } = useDesigner();
  const change = (key: keyof Image, value: string): boolean =>
    edit((form) => set(partAround(form, path).node, 'html', imageHtml({ ...image, [key]: value })), join(path, key));
  return (
    <>
      <Described
        label={t('Description')}
        hint={t('Read aloud to visitors who cannot see it. Leave it empty for decoration.')}
      >
        {(description) => (
          <input
            {...description}
            value={image.alt}
            onInput={({ currentTarget }) => change('alt', currentTarget.value)}
            onBlur={endTyping}
          />
        )}
      </Described>
      <Described label={t('Width in pixels')} hint={t('On a small screen it shrinks to fit.')}>
        {(description) => (
          <NumberInput
            {...description}
            value={image.width}
            limits={PIXELS}
            onChange={(width) => change('width', width)}
          />
        )}
      </Described>
    </>
  );
}

function ButtonSettings({ part: { node, path } }: { part: Part }): JSX.Element {
  const { form, fields, name, edit } = useDesigner();
  const action = text(node, 'button');
  const others = useQuery<{ forms: { name: string; title: string }[] }>('{ forms { name title } }').data?.forms ?? [];
  const forms = others.filter((other) => other.name !== name).map((other): Option => [other.name, other.title]);
  const pages = partsIn(form, '', 'pages', 'page').map((page): Option => [text(page.node, 'id'), titleOf(page)]);
  const images = maps(form, 'files').filter((file) => /\.(png|jpe?g|gif|webp|svg)$/i.test(text(file, 'name')));
  function setAction(wanted: string): void {
    const needed: Record<string, Record<string, Plain>> = {
      gotoPage: { page: pages.at(-1)?.[0] },
      gotoUrl: { url: 'https://example.org/' },
      gotoForm: { form: forms[0]?.[0] ?? name },
    };
    edit((draft) => {
      const button = partAround(draft, path).node;
      button.set('button', wanted);
      for (const key of ['page', 'url', 'form', 'submit', 'fields']) set(button, key, needed[wanted]?.[key]);
    });
  }
  return (
    <>
      <TextSetting
        path={path}
        name="label"
        isTemplate
        label={t('Label')}
        help={t('If empty, it has the usual word in each language.')}
      />
      <Select
        label={t('Action')}
        help={t('What a click does.')}
        value={action}
        options={Object.entries(BUTTON_ACTIONS)}
        onChange={setAction}
      />
      {action === 'gotoPage' && (
        <ChoiceSetting
          path={path}
          name="page"
          label={t('Page')}
          help={t('The pages between are skipped.')}
          options={pages}
        />
      )}
      {action === 'gotoUrl' && (
        <TextSetting
          path={path}
          name="url"
          isTemplate
          isRequired
          label={t('Web address')}
          help={t('Starts with https://')}
        />
      )}
      {(action === 'gotoForm' || action === 'resume') && (
        <ChoiceSetting
          path={path}
          name="form"
          label={t('Form')}
          help={t('The form that it leads to.')}
          options={action === 'resume' ? [['', t('This form')], ...forms] : forms}
        />
      )}
      {(action === 'gotoUrl' || action === 'gotoForm') && (
        <FlagSetting
          path={path}
          name="submit"
          isOn
          label={t('Send this page first')}
          help={t('Otherwise its answers are not checked or sent.')}
        />
      )}
      {action === 'clear' && (
        <PicksSetting
          path={path}
          name="fields"
          label={t('Only these fields')}
          help={t('With none, the whole form starts again.')}
          options={fields.filter(({ list }) => !list).map((field) => [field.name, field.label])}
        />
      )}
      <Fold title={t('Image')} isUsed={has(node, 'image')}>
        <ChoiceSetting
          path={path}
          name="image"
          label={t('Image')}
          help={t('Shown instead of the label.')}
          options={[['', t('Nothing')], ...images.map((file): Option => [text(file, 'id'), text(file, 'name')])]}
        />
        <UploadInput
          label={t('Upload an image')}
          help={t('A large image is made smaller.')}
          isImage
          onUpload={(upload) => edit((draft) => set(partAround(draft, path).node, 'image', addFile(draft, upload)))}
        />
        {has(node, 'image') && (
          <NumberSetting
            path={path}
            name="width"
            limits={PIXELS}
            label={t('Width in pixels')}
            help={t('On a small screen it shrinks to fit.')}
          />
        )}
      </Fold>
      <Scripts path={path} owner="button" />
    </>
  );
}

export function ElementSettings({ part }: { part: Part }): JSX.Element {
  const { node, path } = part;
  const image = imageIn(node);
  return (
    <>
      {has(node, 'text') && (
        <TextSetting
          path={path}
          name="text"
          isMultiline
          isTemplate
          isRequired
          label={t('Text')}
          help={t('Line breaks are kept.')}
        />
      )}
      {image ? (
        <ImageSettings path={path} image={image} />
      ) : (
        has(node, 'html') && (
          <TextSetting
            path={path}
            name="html"
            isMultiline
            isTemplate
            isRequired
            label="HTML"
            help={t('Scripts in it do not run.')}
          />
        )
      )}
      {has(node, 'button') && <ButtonSettings part={part} />}
      {has(node, 'field') && (
        <TextSetting
          path={path}
          name="label"
          isTemplate
          label={t('Label')}
          help={t('If empty, it is the label that the field has in the form.')}
        />
      )}
      {node.get('summary') === true && (
        <p class="muted">{t('Lists the answers so far. A field can be left out in its own settings.')}</p>
      )}
      <ConditionBuilder path={path} />
    </>
  );
}

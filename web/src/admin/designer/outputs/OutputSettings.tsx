// The settings of one output.

import type { JSX } from 'preact';
import { t } from '../../i18n';
import { type YamlMap, child, ensureMap, has, join, mapAt, maps, replaceEntries, set, text } from '../../yaml/values';
import { EditError } from '../../yaml/document';
import { useDesigner } from '../context';
import { ConditionBuilder } from '../inspector/ConditionBuilder';
import { ExpressionEditor } from '../inspector/ExpressionEditor';
import { Fold, NameInput } from '../inspector/inputs';
import { useScope } from '../inspector/scope';
import {
  ChoiceSetting,
  FlagSetting,
  ListSetting,
  NumberSetting,
  PicksSetting,
  TextSetting,
} from '../inspector/settings';
import { titleOf, typeName } from '../model/elements';
import { type Option, fullName } from '../model/fields';
import { unique } from '../model/names';
import { outputKindOf } from '../model/outputs';
import { type Part, partsIn, withDescendants } from '../model/structure';

const documentsOf = (form: YamlMap): Part[] => partsIn(form, '', 'outputPages', 'outputPage');
const asOption = (part: Part): Option => [text(part.node, 'id'), `${titleOf(part)} · ${typeName(part)}`];
const filesOf = (form: YamlMap): Option[] => maps(form, 'files').map((file) => [text(file, 'id'), text(file, 'name')]);
const named = (names: string[]): Option[] => names.map((name) => [name, name]);

function LayoutLink({ id }: { id: string }): JSX.Element | null {
  const { form, show } = useDesigner();
  const page = documentsOf(form).find(({ node }) => text(node, 'id') === id);
  return page ? (
    <button class="start" onClick={() => show(page.path)}>
      {t('Design this document')}
    </button>
  ) : null;
}

function MailSettings({ path, mail }: { path: string; mail: YamlMap }): JSX.Element {
  const { form, fields } = useDesigner();
  const addresses = useScope(path).filter(({ type }) => type === 'email');
  const body = documentsOf(form).find(({ node }) => text(node, 'id') === text(mail, 'body'));
  const message = body && withDescendants(body).find(({ node, kind }) => kind === 'element' && has(node, 'text'));
  const bodies = new Set(
    maps(form, 'pages').flatMap((page) => maps(page, 'outputs').map((output) => text(child(output, 'email'), 'body'))),
  );
  const attachable = [
    ...documentsOf(form)
      .map(asOption)
      .filter(([id]) => !bodies.has(id)),
    ...filesOf(form),
    ...fields.filter(({ type }) => type === 'file').map((field): Option => [fullName(field), field.label]),
  ];
  const several = t('Separate several addresses with commas.');
  return (
    <>
      <ListSetting path={path} name="to" isRequired addresses={addresses} label={t('To')} help={several} />
      <Subject path={path} />
      {!has(mail, 'body') && (
        <TextSetting
          path={path}
          name="text"
          isMultiline
          isTemplate
          isRequired
          label={t('Message')}
          help={t('Line breaks are kept.')}
        />
      )}
      {message && (
        <TextSetting
          path={message.path}
          name="text"
          isMultiline
          isTemplate
          isRequired
          label={t('Message')}
          help={t('The first text of the e-mail. The rest is designed like a page.')}
        />
      )}
      <LayoutLink id={text(mail, 'body')} />
      <PicksSetting
        path={path}
        name="attach"
        label={t('Attachments')}
        help={t('PDFs, files of the form, and what visitors upload.')}
        options={attachable}
      />
      <Fold title={t('More')} isUsed={has(mail, 'cc') || has(mail, 'bcc')}>
        <ListSetting path={path} name="replyTo" addresses={addresses} label={t('Replies go to')} help={several} />
        <ListSetting path={path} name="cc" addresses={addresses} label={t('Copy to')} help={several} />
        <ListSetting path={path} name="bcc" addresses={addresses} label={t('Blind copy to')} help={several} />
        <SenderName path={path} />
        <FlagSetting
          path={path}
          name="translate"
          isOn
          label={t('In the visitor’s language')}
          help={t('Otherwise it is in the form’s own.')}
        />
      </Fold>
    </>
  );
}

function Subject({ path }: { path: string }): JSX.Element {
  return (
    <TextSetting
      path={path}
      name="subject"
      isTemplate
      isRequired
      label={t('Subject')}
      help={t('One line, which can show answers.')}
    />
  );
}

function SenderName({ path }: { path: string }): JSX.Element {
  return (
    <TextSetting
      path={path}
      name="fromName"
      isTemplate
      label={t('Name of the sender')}
      help={t('The address is always that of the gateway.')}
    />
  );
}

function ConfirmSettings({ path }: { path: string }): JSX.Element {
  return (
    <>
      <p class="muted">
        {t('The visitor gets a link by e-mail. The steps below this one wait until it is confirmed.')}
      </p>
      <TextSetting
        path={path}
        name="to"
        isTemplate
        isRequired
        label={t('To')}
        help={t('The address that is to be confirmed.')}
      />
      <Subject path={path} />
      <TextSetting
        path={path}
        name="text"
        isMultiline
        isTemplate
        label={t('Message')}
        help={t('The link is added at its end. If empty, a usual text is sent.')}
      />
      <TextSetting
        path={path}
        name="thanks"
        isTemplate
        label={t('Text after confirming')}
        help={t('What visitors read.')}
      />
      <NumberSetting
        path={path}
        name="hours"
        limits={[1, 65_535]}
        label={t('Hours that the link works')}
        help={t('By default {number}.', { number: 48 })}
      />
      <SenderName path={path} />
    </>
  );
}

/** A map from the receiver's names to expressions. */
function Mapping({
  path,
  name,
  label,
  help,
}: {
  path: string;
  name: string;
  label: string;
  help: string;
}): JSX.Element {
  const { form, edit } = useDesigner();
  const fields = useScope(path);
  const entries = [...(child(mapAt(form, path), name) ?? [])];
  const change = (run: (map: YamlMap) => void, input?: string): boolean =>
    edit((draft) => run(ensureMap(mapAt(draft, path) ?? new Map(), name)), input);
  function rename(map: YamlMap, from: string, to: string): void {
    if (!to || map.has(to)) throw new EditError(t('Each needs a name of its own.'));
    replaceEntries(
      map,
      [...map].map(([key, value]) => [key === from ? to : key, value]),
    );
  }
  function add({ currentTarget: select }: { currentTarget: HTMLSelectElement }): void {
    const field = fields[select.selectedIndex - 1];
    select.selectedIndex = 0;
    if (field) change((map) => set(map, unique(field.name, map.keys()), field.name));
  }
  return (
    <fieldset class="stack tight">
      <legend>{label}</legend>
      {entries.map(([key, code]) => (
        <div class="line" key={key}>
          <NameInput
            aria-label={t('Name for {name}', { name: key })}
            value={key}
            onChange={(to) => change((map) => rename(map, key, to))}
          />
          <ExpressionEditor
            label={t('Value for {name}', { name: key })}
            value={`${code ?? ''}`}
            fields={fields}
            onChange={(value) => change((map) => set(map, key, value), join(path, name, key))}
          />
          <button
            class="quiet"
            aria-label={t('Delete {name}', { name: key })}
            onClick={() => change((map) => void map.delete(key))}
          >
            ✕
          </button>
        </div>
      ))}
      <select class="start" aria-label={t('Add a field')} onChange={add}>
        <option>+ {t('Add a field')}</option>
        {fields.map((field) => (
          <option>{field.label}</option>
        ))}
      </select>
      <small>{help}</small>
    </fieldset>
  );
}

export function OutputSettings({ part: { node, path } }: { part: Part }): JSX.Element {
  const { form, capabilities } = useDesigner();
  const kind = outputKindOf(node);
  const inner = join(path, kind ?? '');
  const documents = [...documentsOf(form).map(asOption), ...filesOf(form)];
  const connection = {
    path: inner,
    name: 'connection',
    label: t('Connection'),
    help: t('The person who runs the gateway sets these up.'),
  };
  return (
    <>
      {kind === 'store' && (
        <p class="muted">{t('The answers and files are kept, and appear under “Submissions” and “Charts”.')}</p>
      )}
      {kind === 'email' && <MailSettings path={inner} mail={child(node, kind) ?? new Map()} />}
      {kind === 'confirm' && <ConfirmSettings path={inner} />}
      {kind === 'download' && (
        <>
          <ChoiceSetting
            path={path}
            name="download"
            label={t('Document')}
            help={t('Offered to the visitor on the next page. An e-mail can attach it too.')}
            options={documents}
          />
          <LayoutLink id={text(node, 'download')} />
        </>
      )}
      {kind === 'table' && (
        <>
          <ChoiceSetting {...connection} options={named(capabilities.databases)} />
          <TextSetting
            path={inner}
            name="name"
            isRequired
            label={t('Table')}
            help={t('It must exist, with these columns.')}
          />
          <Mapping
            path={inner}
            name="columns"
            label={t('Columns')}
            help={t('On the left the column, on the right a field or a formula.')}
          />
        </>
      )}
      {kind === 'http' && (
        <>
          <ChoiceSetting {...connection} options={named(capabilities.endpoints)} />
          <ChoiceSetting
            path={inner}
            name="body"
            label={t('What is sent')}
            help={t('The fields below, or a document.')}
            options={[['', t('Answers')], ...documents]}
          />
          <ChoiceSetting
            path={inner}
            name="encoding"
            label={t('Format')}
            help={t('What the other system expects.')}
            options={[
              [text(child(node, kind), 'encoding') === 'json' ? 'json' : '', 'JSON'],
              ['form', t('Form data')],
            ]}
          />
          <Mapping
            path={inner}
            name="fields"
            label={t('Fields')}
            help={t('With none, all answers are sent, except files.')}
          />
        </>
      )}
      {kind === 'redirect' && (
        <NumberSetting
          path={path}
          name="redirect"
          isRequired
          limits={[0, 2 ** 32 - 1]}
          label={t('Uid of the page')}
          help={t('The visitor goes there after sending.')}
        />
      )}
      <ConditionBuilder
        path={path}
        then={t('Then this is done.')}
        always={t('Without a condition, it is always done.')}
      />
    </>
  );
}

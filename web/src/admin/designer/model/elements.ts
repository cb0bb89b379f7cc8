// What can be added to a page, and what each part is called.

import { t } from '../../i18n';
import { type Plain, type YamlMap, child, has, mapOf, text } from '../../yaml/values';
import { type Field, fieldsInScope } from './fields';
import { rowOf } from './layout';
import { nameFor } from './names';
import { outputKindOf } from './outputs';
import type { Environment, Part } from './structure';

export interface Insertable {
  category: string;
  name: string;
  help: string;
  isGroup?: boolean;
  /** The image dialog makes the element instead. */
  isImage?: boolean;
  create: () => YamlMap;
}

/** The name and a line of help for each built-in type. */
export const FIELD_TYPES: Record<string, [string, string]> = {
  text: [t('Short answer'), t('One line of text')],
  textarea: [t('Long answer'), t('Several lines of text')],
  email: [t('E-mail address'), t('Checks that it is well formed')],
  radio: [t('Single choice'), t('One of a few options')],
  checkbox: [t('Checkbox'), t('Yes or no, such as a consent')],
  select: [t('Drop-down list'), t('One of many options')],
  number: [t('Number'), t('With a minimum and a maximum')],
  date: [t('Date'), t('Typed, or picked from a calendar')],
  time: [t('Time of day'), t('Hours and minutes')],
  tel: [t('Telephone'), t('A telephone number')],
  url: [t('Web address'), t('Starts with https://')],
  country: [t('Country'), t('All countries, in the visitor’s language')],
  file: [t('File upload'), t('A document or a photo')],
  static: [t('Calculated value'), t('Shown to the visitor, such as a total')],
  hidden: [t('Hidden value'), t('Stored, but not shown')],
};

export const BUTTON_ACTIONS: Record<string, string> = {
  next: t('Next page, or send'),
  previous: t('Previous page'),
  later: t('Continue later'),
  first: t('First page'),
  last: t('Last page'),
  gotoPage: t('Go to a page'),
  gotoUrl: t('Go to a web address'),
  gotoForm: t('Go to another form'),
  resume: t('Back to the furthest page'),
  reload: t('Update this page'),
  reset: t('Empty this page'),
  clear: t('Start again'),
};

export const OUTPUT_NAMES: Record<string, string> = {
  store: t('Store the answers'),
  email: t('Send an e-mail'),
  download: t('Offer a download'),
  confirm: t('Confirm by e-mail first'),
  table: t('Write to a database table'),
  http: t('Send to another system'),
  redirect: t('Go to a TYPO3 page'),
};

export const DOCUMENT_TYPES: Record<string, string> = { pdf: 'PDF', html: 'HTML', text: t('Plain text'), xml: 'XML' };

const IMAGE = /^<img src="\{\{ _files\.(\w+) \}\}" alt="([^"{]*)"(?: width="(\d+)")?>$/;
const ESCAPES: Record<string, string> = { '&': '&amp;', '"': '&quot;', '<': '&lt;', '{': '&#123;' };

export interface Image {
  id: string;
  alt: string;
  width: string;
}

export function imageHtml({ id, alt, width }: Image): string {
  const escaped = alt.replace(/[&"<{]/g, (sign) => ESCAPES[sign] ?? '');
  return `<img src="{{ _files.${id} }}" alt="${escaped}"${width && ` width="${width}"`}>`;
}

/** For an element whose HTML is nothing but an image. */
export function imageIn(element: YamlMap): Image | undefined {
  const [, id, alt = '', width = ''] = text(element, 'html').match(IMAGE) ?? [];
  const plain = Object.entries(ESCAPES).reduceRight((all, [sign, entity]) => all.replaceAll(entity, sign), alt);
  return id ? { id, alt: plain, width } : undefined;
}

export function firstOptions(): YamlMap {
  return new Map([1, 2].map((number) => [`option_${number}`, t('Option {number}', { number })]));
}

function newField(label: string, type: string, more: Record<string, Plain> = {}): YamlMap {
  return mapOf({ field: nameFor(label), type: type === 'text' ? undefined : type, label, ...more });
}

function questions(): Insertable[] {
  const category = t('Questions');
  const all = Object.entries(FIELD_TYPES).map(([type, [name, help]]) => {
    const options = type === 'radio' || type === 'select' ? firstOptions : () => undefined;
    return { category, name, help, create: () => newField(name, type, { options: options() }) };
  });
  const name = t('Multiple choice');
  const create = (): YamlMap => newField(name, 'checkbox', { options: firstOptions() });
  return all.toSpliced(4, 0, { category, name, help: t('Any number of options'), create });
}

function content(): Insertable[] {
  const category = t('Content');
  return [
    {
      category,
      name: t('Text'),
      help: t('A paragraph, which can show answers'),
      create: () => mapOf({ text: t('Text') }),
    },
    { category, name: t('Image'), help: t('Upload a picture'), isImage: true, create: () => new Map() },
    { category, name: t('Summary'), help: t('All answers so far'), create: () => mapOf({ summary: true }) },
    { category, name: 'HTML', help: t('For links, lists and tables'), create: () => mapOf({ html: '<p>HTML</p>' }) },
  ];
}

function fromRepository({ repository }: Environment): Insertable[] {
  return [...repository].flatMap(([name, item]): Insertable[] => {
    const common = { category: t('From the repository'), name, help: text(item, 'description') };
    if (text(item, 'kind') === 'group') return [{ ...common, isGroup: true, create: () => mapOf({ use: name }) }];
    const hasOptions = ['radio', 'select'].includes(text(item, 'base'));
    const create = (): YamlMap => newField(name, name, { options: hasOptions ? firstOptions() : undefined });
    return text(item, 'kind') === 'fieldType' ? [{ ...common, create }] : [];
  });
}

export function insertablesForPage(environment: Environment): Insertable[] {
  const category = t('Structure');
  const groups = (): YamlMap[] => [rowOf(newField(t('Short answer'), 'text'))];
  const label = t('Entry');
  return [
    ...questions(),
    ...content(),
    {
      category,
      name: t('Section'),
      help: t('Fields under one heading or one condition'),
      isGroup: true,
      create: () => mapOf({ title: t('Section'), groups: groups() }),
    },
    {
      category,
      name: t('Repeating section'),
      help: t('Filled in several times, such as for each guest'),
      isGroup: true,
      create: () => mapOf({ repeat: { name: nameFor(label), label }, groups: groups() }),
    },
    {
      category,
      name: t('Button'),
      help: t('Continue later, jump to a page, and more'),
      create: () => mapOf({ button: 'later' }),
    },
    ...fromRepository(environment),
  ];
}

/** A document shows answers instead of asking for them. */
export function insertablesForDocument(fields: Field[], list: string | undefined): Insertable[] {
  const answers = fieldsInScope(fields, list).map(({ name, label }) => ({
    category: t('Answers'),
    name: label,
    help: name,
    create: () => mapOf({ field: name }),
  }));
  const rows = fields
    .filter(({ type }) => type === 'rows' && !list)
    .map(({ name, label }) => ({
      category: t('Structure'),
      name: t('For each: {label}', { label }),
      help: t('Repeats for each entry'),
      isGroup: true,
      create: () =>
        mapOf({
          repeat: { name },
          groups: fields.filter((it) => it.list === name).map((it) => rowOf(mapOf({ field: it.name }))),
        }),
    }));
  return [...content(), ...answers, ...rows];
}

/** What sort of part it is, in people's words. */
export function typeName({ node, kind }: Part): string {
  if (kind === 'form' || kind === 'page') return kind === 'form' ? t('Form') : t('Page');
  if (kind === 'outputPage')
    return t('Document ({type})', { type: DOCUMENT_TYPES[text(node, 'type') || 'html'] ?? '' });
  if (kind === 'output') return OUTPUT_NAMES[outputKindOf(node) ?? ''] ?? '?';
  if (kind === 'instance') return t('Variant');
  if (kind === 'group') {
    return has(node, 'repeat') ? t('Repeating section') : has(node, 'use') ? t('From the repository') : t('Section');
  }
  const type = text(node, 'type') || 'text';
  if (type === 'checkbox' && (has(node, 'options') || has(node, 'optionsFrom'))) return t('Multiple choice');
  if (has(node, 'shortcut')) return t('Copy of a part');
  if (has(node, 'field')) return FIELD_TYPES[type]?.[0] ?? type;
  if (has(node, 'html')) return imageIn(node) ? t('Image') : 'HTML';
  return has(node, 'button') ? t('Button') : has(node, 'summary') ? t('Summary') : t('Text');
}

/** What people know this one part by. */
export function titleOf(part: Part): string {
  const { node } = part;
  const mail = child(node, 'email') ?? child(node, 'confirm');
  const own = ['title', 'label', 'text', 'field', 'use', 'shortcut'].map((key) => text(node, key).trim());
  const more = [text(child(node, 'repeat'), 'label'), BUTTON_ACTIONS[text(node, 'button')], imageIn(node)?.alt];
  const number = Number(part.path.split('.')[1]) + 1;
  const id = part.kind === 'page' ? t('Page {number}', { number }) : part.kind === 'group' ? '' : text(node, 'id');
  return [...own, ...more, text(mail, 'subject'), id].find(Boolean)?.split('\n')[0] ?? typeName(part);
}

export const typeAndTitle = (part: Part): string => [...new Set([typeName(part), titleOf(part)])].join(': ');

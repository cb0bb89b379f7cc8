// Every place where a form refers to one of its fields, groups, pages or files.

import {
  type Collection,
  type Value,
  type YamlMap,
  child,
  entriesOf,
  get,
  has,
  isCollection,
  isWithin,
  maps,
  text,
} from '../../yaml/values';
import { type Mention, type Syntax, mentionsIn, tokensOf } from './code';
import { type Field, fieldNamed, fieldsOf, fullName } from './fields';
import { type Environment, type Part, childrenOf, kindOf, pagesOf, partsIn, withDescendants } from './structure';

/** Code, or the name of something. An `attachment` is a document or a field, and an `element` an id or a field. */
type Role = Syntax | 'field' | 'element' | 'attachment' | 'group' | 'page' | 'document';

export interface Reference {
  holder: Collection;
  key: string;
  text: string;
  role: Role;
  /** Of the part that it is in. */
  path: string;
  /** The repeating group that it is in. */
  list: string | undefined;
}

type Roles = Record<string, Role>;

const code = (role: Syntax, ...keys: string[]): Roles => Object.fromEntries(keys.map((key) => [key, role]));

const PAGE: Roles = { ...code('template', 'title', 'template', 'fileName'), condition: 'expression', shortcut: 'page' };
const GROUP: Roles = { title: 'template', condition: 'expression', shortcut: 'group' };
const ELEMENT: Roles = {
  ...code('expression', 'condition', 'input', 'check'),
  ...code('template', 'label', 'help', 'text', 'html', 'url'),
  shortcut: 'element',
  fields: 'field',
  image: 'document',
};
const MAIL: Roles = {
  ...code('template', 'to', 'cc', 'bcc', 'replyTo', 'subject', 'text', 'fromName', 'thanks'),
  body: 'document',
  attach: 'attachment',
};

export function referencesOf(form: YamlMap, { repository }: Environment): Reference[] {
  const found: Reference[] = [];
  function visit(part: Part, list: string | undefined): void {
    const { node, kind, path } = part;
    const add = (holder: Value | undefined, roles: Roles, within = list): void => {
      for (const [key, value] of entriesOf(holder)) {
        const role = Object.hasOwn(roles, key) ? roles[key] : undefined;
        if (role && isCollection(value)) add(value, Object.fromEntries(entriesOf(value).map(([at]) => [at, role])));
        else if (role)
          found.push({ holder: holder as Collection, key, text: text(holder, key), role, path, list: within });
      }
    };
    const isOnOutputPage = path.startsWith('outputPages');
    const rows = (kind === 'group' && text(child(node, 'repeat'), 'name')) || list;
    if (kind === 'page' || kind === 'outputPage') add(node, PAGE);
    if (kind === 'group') {
      add(node, GROUP);
      add(node, { template: 'template' }, rows);
      if (isOnOutputPage) add(get(node, 'repeat'), { name: 'field' });
    }
    if (kind === 'element' || kind === 'instance') {
      add(node, { ...ELEMENT, ...(isOnOutputPage && { field: 'field' }), ...(!has(node, 'form') && { page: 'page' }) });
      for (const check of maps(node, 'checks')) add(check, { check: 'expression' });
    }
    if (kind === 'output') {
      add(node, { condition: 'expression', download: 'document' });
      for (const key of ['email', 'confirm']) add(get(node, key), MAIL);
      add(get(node, 'table'), { columns: 'expression' });
      add(get(node, 'http'), { fields: 'expression', body: 'document' });
    }
    for (const script of maps(node, 'scripts')) {
      add(script, { groups: 'group', target: 'field' });
      const item = repository.get(text(script, 'preset') || text(script, 'script'));
      for (const [key, parameter] of child(item, 'parameters') ?? []) {
        const type = text(parameter, 'type');
        if (type === 'field' || type === 'group') add(get(script, 'params'), { [key]: type });
      }
    }
    const more = [...partsIn(node, path, 'instances', 'instance'), ...partsIn(node, path, 'outputs', 'output')];
    for (const inner of [...childrenOf(part), ...more]) visit(inner, rows);
  }
  for (const page of pagesOf(form)) visit(page, undefined);
  if (has(form, 'logo'))
    found.push({ holder: form, key: 'logo', text: text(form, 'logo'), role: 'document', path: '', list: undefined });
  return found;
}

/** For a plain name, the token is the part of it that names the field. */
export function mentionsOf(
  { text, role, list }: Pick<Reference, 'text' | 'role' | 'list'>,
  fields: Field[],
): Mention[] {
  if (role === 'expression' || role === 'template') return mentionsIn(text, role, fields, list);
  if (role !== 'field' && role !== 'element' && role !== 'attachment') return [];
  const [first, , second] = tokensOf(text, 'expression');
  if (!first || (second ?? first).end !== text.length) return [];
  const outer = fieldNamed(fields, first.text, list);
  const inner = second && fields.find((field) => fullName(field) === text);
  const found = [outer && { field: outer, token: first }, inner && { field: inner, token: second }];
  return found.flatMap((mention) => (mention ? { ...mention, comparedWith: [] } : []));
}

export function usesFile({ text, role }: Reference, id: string): boolean {
  if (role !== 'template') return (role === 'document' || role === 'attachment') && text === id;
  return tokensOf(text, role).some((token, index, all) => token.text === id && all[index - 2]?.text === '_files');
}

/** The paths of the parts outside this one that would break without it. */
export function dependentsOf(form: YamlMap, environment: Environment, part: Part): string[] {
  const fields = fieldsOf(form, environment);
  const inner = withDescendants(part);
  const hasId = (id: string, ...kinds: string[]): boolean =>
    inner.some(({ node, kind }) => kinds.includes(kind) && text(node, 'id') === id);
  const depends = (reference: Reference): boolean => {
    const { role, text } = reference;
    if (['group', 'page', 'element'].includes(role) && hasId(text, role)) return true;
    if (['page', 'document', 'attachment'].includes(role) && hasId(text, 'outputPage')) return true;
    return mentionsOf(reference, fields).some(({ field }) => isWithin(field.path, part.path));
  };
  // The outputs of a page move to another when it is deleted.
  const stays = ({ path }: Reference): boolean =>
    !isWithin(path, part.path) || (part.kind === 'page' && kindOf(path) === 'output');
  const outside = referencesOf(form, environment).filter(stays);
  return [...new Set(outside.filter(depends).map(({ path }) => path))];
}

/** The paths of the parts that name an option of this field. */
export function optionDependents(form: YamlMap, environment: Environment, field: Field, value: string): string[] {
  const fields = fieldsOf(form, environment);
  const compares = ({ field: { node }, comparedWith }: Mention): boolean =>
    node === field.node && comparedWith.some((token) => token.text === value);
  const inCode = referencesOf(form, environment).filter((reference) => mentionsOf(reference, fields).some(compares));
  return [...new Set([...inCode, ...optionValuesOf(form, environment, field, value)].map(({ path }) => path))];
}

/** Where the value of an option is written outside code: in a default, or in a preset. */
export function optionValuesOf(
  form: YamlMap,
  environment: Environment,
  { node, path, name }: Field,
  value: string,
): Pick<Reference, 'holder' | 'key' | 'path'>[] {
  const variants = [node, ...maps(node, 'instances')];
  const lists = variants.flatMap((variant) => maps(variant, 'scripts')).map((script) => get(script, 'values'));
  const setters = referencesOf(form, environment).filter(({ key, text }) => key === 'target' && text === name);
  return [
    ...variants.map((holder) => ({ holder, key: 'default', path })),
    ...lists.filter(isCollection).flatMap((holder) => entriesOf(holder).map(([key]) => ({ holder, key, path }))),
    ...setters.map((setter) => ({ ...setter, key: 'value' })),
  ].filter(({ holder, key }) => text(holder, key) === value);
}

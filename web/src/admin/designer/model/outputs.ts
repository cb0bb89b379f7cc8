// Adds and removes what happens after sending, with the documents that it needs.

import { t } from '../../i18n';
import { EditError } from '../../yaml/document';
import {
  type Plain,
  type YamlMap,
  ensureList,
  has,
  isWithin,
  list,
  mapOf,
  maps,
  removeFrom,
  text,
} from '../../yaml/values';
import { fieldsOf } from './fields';
import { rowOf } from './layout';
import { freeId, slugOf } from './names';
import { stepsOf } from './pages';
import { remove } from './parts';
import { referencesOf, usesFile } from './references';
import { type Environment, partAround } from './structure';

export const OUTPUT_KINDS = ['store', 'email', 'download', 'confirm', 'table', 'http', 'redirect'] as const;
export type OutputKind = (typeof OUTPUT_KINDS)[number];
export type NewOutput = 'store' | 'mailToOwner' | 'mailToVisitor' | 'pdf' | 'confirm' | 'table' | 'http' | 'redirect';

export const outputKindOf = (output: YamlMap): OutputKind | undefined => OUTPUT_KINDS.find((kind) => has(output, kind));

export function addDocument(form: YamlMap, type: 'pdf' | 'html' | 'text' | 'xml'): YamlMap {
  const isMail = type === 'text' || type === 'html';
  const page = mapOf({
    id: freeId(form, isMail ? 'mail' : slugOf(text(form, 'title')) || 'document'),
    type,
    title: type === 'pdf' ? text(form, 'title').replaceAll('{', '') : undefined,
    groups: [rowOf(mapOf({ summary: true }))],
  });
  ensureList(form, 'outputPages').push(page);
  return page;
}

function mailBody(form: YamlMap, message: string): string {
  const page = addDocument(form, 'text');
  list(page, 'groups').unshift(rowOf(mapOf({ text: message })));
  return text(page, 'id');
}

/** `connection` is for a table or an endpoint. The output goes to the last step. */
export function addOutput(form: YamlMap, environment: Environment, kind: NewOutput, connection = ''): YamlMap {
  const page = stepsOf(form).at(-1);
  if (!page) throw new EditError(t('A form needs a page with a button that sends it.'));
  const fields = fieldsOf(form, environment).filter((field) => !field.list);
  const address = fields.find(({ type }) => type === 'email');
  const visitor = address && `{{ ${address.name} }}`;
  if (!visitor && (kind === 'mailToVisitor' || kind === 'confirm')) {
    throw new EditError(t('First add a field that asks for the visitor’s e-mail address.'));
  }
  const title = text(form, 'title').replaceAll('{', '');
  const columns = fields.filter(({ type }) => type !== 'file').map(({ name }): [string, string] => [name, name]);
  const content: Record<NewOutput, () => Record<string, Plain>> = {
    store: () => ({ store: true }),
    mailToOwner: () => ({
      email: {
        to: '',
        replyTo: visitor,
        subject: t('New submission: {title}', { title }),
        body: mailBody(form, t('Someone has sent the form.')),
        translate: false,
      },
    }),
    mailToVisitor: () => ({
      email: { to: visitor, subject: title, body: mailBody(form, t('Thank you. These are your answers.')) },
    }),
    pdf: () => ({ download: text(addDocument(form, 'pdf'), 'id') }),
    confirm: () => ({ confirm: { to: visitor, subject: t('Please confirm your e-mail address') } }),
    table: () => ({ table: { connection, name: 'submissions', columns: new Map(columns) } }),
    http: () => ({ http: { connection } }),
    redirect: () => ({ redirect: 1 }),
  };
  const [output, outputs] = [mapOf(content[kind]()), ensureList(page, 'outputs')];
  // Everything else waits for the confirmation.
  outputs.splice(kind === 'confirm' ? 0 : outputs.length, 0, output);
  return output;
}

/** Also removes the documents and files that only this part has used. */
export function removeWithDocuments(form: YamlMap, environment: Environment, path: string): void {
  const { path: own } = partAround(form, path);
  const references = referencesOf(form, environment);
  const isOnlyHere = (document: YamlMap): boolean => {
    const users = references.filter((reference) => usesFile(reference, text(document, 'id')));
    return users.length > 0 && users.every((reference) => isWithin(reference.path, own));
  };
  const unused = ['outputPages', 'files'].map((key) => [key, maps(form, key).filter(isOnlyHere)] as const);
  remove(form, path);
  for (const [key, documents] of unused) {
    for (const document of documents) removeFrom(list(form, key), document);
    if (documents.length && !list(form, key).length) form.delete(key);
  }
}

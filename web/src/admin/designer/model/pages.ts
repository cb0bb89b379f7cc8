// Adds, moves and deletes pages. Back, Next and what happens after sending stay where they belong.

import { t } from '../../i18n';
import { EditError } from '../../yaml/document';
import {
  type Value,
  type YamlMap,
  ensureList,
  ensureMap,
  has,
  list,
  mapOf,
  maps,
  removeFrom,
  set,
  text,
} from '../../yaml/values';
import { MAX_COLUMNS, columnsOf, detach, filler, partOf, requireOwnLayout, rowOf } from './layout';
import { freeId } from './names';
import { type Part, elementsIn, isButtonRow, isFiller, partAround, withDescendants } from './structure';

export type NewPage = 'questions' | 'summary' | 'end';

/** As the gateway's built-in messages have it. */
const SEND: Record<string, string> = {
  en: 'Send',
  de: 'Absenden',
  nl: 'Verzenden',
  fr: 'Envoyer',
  es: 'Enviar',
  it: 'Invia',
  pl: 'Wyślij',
  da: 'Send',
};

export const sendLabel = (form: YamlMap): string => SEND[text(form, 'language')] ?? 'Send';

function buttonOf(form: YamlMap, page: YamlMap, ...actions: string[]): YamlMap | undefined {
  return elementsIn(partOf(form, page)).find((element) => actions.includes(text(element, 'button')));
}

/** It starts with the one text that the designer has written itself. */
export function addLanguage(form: YamlMap, tag: string): void {
  const last = stepsOf(form).at(-1);
  const label = last && text(buttonOf(form, last, 'next'), 'label');
  const table = ensureMap(ensureMap(form, 'translations'), tag);
  if (label === sendLabel(form)) table.set(label, SEND[tag] ?? label);
}

/** The gateway gives it its buttons. */
const isBareSummary = (page: YamlMap): boolean => page.get('summary') === true && !maps(page, 'groups').length;

/** The pages that lead on. The others end the form. */
export function stepsOf(form: YamlMap): YamlMap[] {
  const leadsOn = (page: YamlMap): boolean => !!buttonOf(form, page, 'next', 'last', 'gotoPage');
  return maps(form, 'pages').filter(
    (page) => has(page, 'outputs') || has(page, 'shortcut') || isBareSummary(page) || leadsOn(page),
  );
}

/** A summary page that gets content of its own also needs buttons of its own. */
export function ensureButtons(form: YamlMap, { node: page, kind }: Part): void {
  if (kind !== 'page' || !isBareSummary(page)) return;
  const label = has(page, 'outputs') ? sendLabel(form) : undefined;
  set(page, 'groups', [rowOf(mapOf({ button: 'previous' }), mapOf({ button: 'next', label }))]);
}

/** Outputs go to the new last step, with the label of its button. */
function passOutputs(form: YamlMap, from: YamlMap, to: YamlMap, label: Value | undefined): void {
  if (has(to, 'condition')) throw new EditError(t('The last page sends the form, so it cannot have a condition.'));
  set(to, 'outputs', has(to, 'outputs') ? [...list(to, 'outputs'), ...list(from, 'outputs')] : list(from, 'outputs'));
  from.delete('outputs');
  if (maps(form, 'pages').includes(from)) buttonOf(form, from, 'next')?.delete('label');
  const next = buttonOf(form, to, 'next');
  if (next && !has(next, 'label')) set(next, 'label', label ?? sendLabel(form));
}

function reordering(form: YamlMap, change: (pages: Value[]) => void): void {
  const [oldFirst, oldLast] = [maps(form, 'pages')[0], stepsOf(form).at(-1)];
  const label = oldLast && buttonOf(form, oldLast, 'next')?.get('label');
  change(ensureList(form, 'pages'));
  const [pages, steps] = [maps(form, 'pages'), stepsOf(form)];
  const [first, last] = [pages[0], steps.at(-1)];
  if (!first || !last) throw new EditError(t('A form needs a page with a button that sends it.'));
  if (has(first, 'condition')) throw new EditError(t('The first page cannot have a condition.'));
  const isDeadEnd = (page: YamlMap): boolean => !steps.includes(page) && !has(page, 'condition');
  if (pages.slice(0, pages.indexOf(last)).some(isDeadEnd)) {
    throw new EditError(t('A page without a Next button ends the form, so it must come last.'));
  }
  if (oldLast && oldLast !== last && has(oldLast, 'outputs')) passOutputs(form, oldLast, last, label);
  if (first === oldFirst) return;
  const back = buttonOf(form, first, 'previous');
  if (back && !has(first, 'template')) detach(form, back)();
  const row = oldFirst && steps.includes(oldFirst) ? maps(oldFirst, 'groups').findLast(isButtonRow) : undefined;
  if (row && oldFirst && !buttonOf(form, oldFirst, 'previous'))
    columnsOf(row)[0]?.unshift(mapOf({ button: 'previous' }));
}

/** Questions go after the current page, a summary after the last step, and an end page at the end. */
export function addPage(form: YamlMap, kind: NewPage, currentPath: string): YamlMap {
  const [pages, steps] = [maps(form, 'pages'), stepsOf(form)];
  const id = freeId(form, { questions: 'page', summary: 'check', end: 'thanks' }[kind]);
  const page = {
    questions: mapOf({
      id,
      title: t('New page'),
      groups: [rowOf(mapOf({ button: 'previous' }), mapOf({ button: 'next' }))],
    }),
    summary: mapOf({ id, title: t('Check your answers'), summary: true }),
    end: mapOf({ id, title: t('Thank you'), groups: [rowOf(mapOf({ text: t('We have received your answers.') }))] }),
  }[kind];
  const current = partAround(form, currentPath).node;
  const asking = steps.filter((step) => step.get('summary') !== true);
  const after = {
    questions: asking.includes(current) ? current : asking.at(-1),
    summary: steps.at(-1),
    end: pages.at(-1),
  }[kind];
  reordering(form, (all) => all.splice(after ? all.indexOf(after) + 1 : 0, 0, page));
  return page;
}

export function movePage(form: YamlMap, path: string, to: number): YamlMap {
  const { node } = partAround(form, path);
  reordering(form, (pages) => {
    removeFrom(pages, node);
    pages.splice(Math.max(0, to), 0, node);
  });
  return node;
}

export function removePage(form: YamlMap, path: string): void {
  reordering(form, (pages) => removeFrom(pages, partAround(form, path).node));
}

/** Formmaker's mass modifier. */
export function setOnAllFields(
  form: YamlMap,
  path: string,
  key: 'required' | 'summary',
  value: boolean | undefined,
): void {
  for (const field of elementsIn(partAround(form, path)).filter((element) => has(element, 'field'))) {
    if (key !== 'required' || !['static', 'hidden'].includes(text(field, 'type'))) set(field, key, value);
  }
}

/** New columns are empty, and the content of surplus ones moves to the last that stays. */
export function setColumnCount(form: YamlMap, path: string, count: number): void {
  const parts = withDescendants(partAround(form, path));
  requireOwnLayout(parts);
  for (const { node } of parts.filter((part) => columnsOf(part.node).length && !isButtonRow(part.node))) {
    const columns = columnsOf(node);
    if (columns.length !== count) node.delete('widths');
    const surplus = columns.splice(Math.min(count, MAX_COLUMNS)).flat();
    columns.at(-1)?.push(...surplus.filter((element) => !isFiller(element)));
    while (columns.length < count) columns.push([filler()]);
  }
}

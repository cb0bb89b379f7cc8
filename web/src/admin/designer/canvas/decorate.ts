// Adds to the gateway's page what only a designer sees: conditions, locks, problems and what is hidden.

import { t } from '../../i18n';
import type { YamlDocument } from '../../yaml/document';
import { has, isWithin, text } from '../../yaml/values';
import type { Finding } from '../findings';
import { describeCondition } from '../inspector/tests';
import { typeAndTitle } from '../model/elements';
import { type Field, fieldsInScope } from '../model/fields';
import { type Part, isFiller, isRow, listAround, partAround } from '../model/structure';

const STYLES = `
  main { padding: 2rem 2.25rem; }
  body:not(:has(> main)) { margin: 0; padding: 2.5rem; background: #fff; color: #000; }
  body:not(:has(> main)) [data-path] { margin-bottom: 0.5rem; }
  .languages { visibility: hidden; }
  [data-path] { min-height: 1.5rem; }
  [data-section] { padding: 0.75rem; border: 1px dashed #8888; border-radius: 8px; min-height: 3.5rem; }
  [data-filler] { display: none; }
  .t3gate-note { display: block; width: fit-content; margin: 0.375rem 0 0; padding: 0.125rem 0.5rem; border-radius: 6px;
    font: 500 0.8125rem/1.4 system-ui, sans-serif; background: light-dark(#e9edf7, #26304a); color: light-dark(#2c4280, #b9c8f5); }
  [data-section] > .t3gate-note { margin: -0.5rem 0 0; }
  .t3gate-note.warning { background: light-dark(#fdf1d7, #372d17); color: light-dark(#754800, #f0c674); }
  .t3gate-note.error { background: light-dark(#fdeaea, #3e2020); color: light-dark(#a92222, #ffa49c); }
`;

function notesOn(part: Part, document: YamlDocument, fields: Field[]): string[] {
  const { node, path, kind } = part;
  const scope = (): Field[] => fieldsInScope(fields, listAround(document.root ?? node, path));
  return [
    has(node, 'condition') &&
      t('Only if {condition}', { condition: describeCondition(text(node, 'condition'), scope()) }),
    has(node, 'instances') && t('Has variants'),
    node.get('display') === false && t('Hidden until a script shows it'),
    has(node, 'use') && t('Locked: “{name}” from the repository', { name: text(node, 'use') }),
    kind !== 'element' && has(node, 'shortcut') && t('Locked: shows “{name}” again', { name: text(node, 'shortcut') }),
    has(node, 'template') && t('Locked: a template decides the layout'),
    document.isShared(path) &&
      !document.isShared(path.replace(/\.\d+$/, '')) &&
      t('Locked: only the YAML view can change this'),
  ].filter((note) => note !== false);
}

export function decorate(
  root: HTMLElement,
  document: YamlDocument,
  page: string,
  fields: Field[],
  findings: Finding[],
): void {
  const form = document.root ?? new Map();
  const create = (name: string, className: string, textContent: string): HTMLElement =>
    Object.assign(root.ownerDocument.createElement(name), { className, textContent });
  const note = (parent: Element | null | undefined, content: string, severity = ''): void =>
    parent?.append(create('span', `t3gate-note ${severity}`, content));
  root.append(create('style', '', STYLES));
  const elements = new Map(
    [...root.querySelectorAll<HTMLElement>('[data-path]')].map((it) => [it.dataset.path ?? '', it]),
  );
  const header =
    root.querySelector('main > header') ??
    root.querySelector('body')?.insertAdjacentElement('afterbegin', create('div', '', ''));
  for (const [path, element] of elements) {
    const part = partAround(form, path);
    if (part.path !== path) continue;
    element.toggleAttribute('data-section', part.kind === 'group' && !isRow(part.node));
    element.toggleAttribute('data-filler', isFiller(part.node) && element.parentElement?.childElementCount !== 1);
    const isBlank = part.kind === 'element' && !element.textContent.trim() && !element.querySelector('img, hr, svg');
    if (isBlank) note(element, isFiller(part.node) ? t('Empty') : typeAndTitle(part));
    for (const content of notesOn(part, document, fields)) note(element, content);
  }
  for (const content of notesOn(partAround(form, page), document, fields)) note(header, content);
  for (const { path, text: content, isError } of findings.filter(
    (it) => isWithin(it.path, page) && !it.path.includes('.outputs.'),
  )) {
    const [, element = header] = [...elements].findLast(([own]) => isWithin(path, own)) ?? [];
    note(element, content, isError ? 'error' : 'warning');
  }
}

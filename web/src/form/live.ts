// Posts the answers as the visitor types, and merges the page that the server makes of them into this one.

import { Idiomorph } from 'idiomorph';
import { announcer } from './announce';
import { keepingAnswers } from './memory';
import { type Control, controlsOf, form, valuesOf } from './scripts';

interface Options {
  watched: string[];
  announcements: [string, string];
  prepare: (root: ParentNode) => void;
  onUpdated: () => void;
}

const TYPING_PAUSE_MS = 200;

/** Each element as the server last sent it. While that stays the same, what scripts did to it stays too. */
const lastSent = new WeakMap<Node, string>();

function remember(root: Element): void {
  for (const element of [root, ...root.querySelectorAll('*')]) lastSent.set(element, element.outerHTML);
}

function merge(old: Element | null, fresh: Element | null): void {
  if (!old || !fresh) return;
  remember(fresh);
  function beforeNodeMorphed(node: Element, other: Node): boolean {
    const html = lastSent.get(other);
    const isSame = html !== undefined && html === lastSent.get(node) && !node.querySelector('[data-computed]');
    if (html !== undefined) lastSent.set(node, html);
    // Only the post that rejected a file knows why.
    const hasFileError =
      node.matches?.('.wrong:has([type=file])') &&
      (other as Element).getAttribute('data-field') === node.getAttribute('data-field');
    return !isSame && !hasFileError;
  }
  Idiomorph.morph(old, [...fresh.childNodes], { morphStyle: 'innerHTML', callbacks: { beforeNodeMorphed } });
}

/** The server trims and reformats answers, but the visitor may be in the middle of one. */
function keepInput(fresh: Element): void {
  const typed = 'textarea, input[name]:not([type=radio], [type=checkbox], [type=file], [type=hidden])';
  for (const control of fresh.querySelectorAll<Control>(typed)) {
    const [own] = controlsOf(control.name);
    const isComputed = control.closest('[data-computed]') && control.value !== own?.value.trim();
    if (own?.type !== control.type || isComputed) continue;
    if (control instanceof HTMLTextAreaElement) control.textContent = own.value;
    else control.setAttribute('value', own.value);
  }
  const removed = new FormData(form).getAll('_remove');
  for (const box of fresh.querySelectorAll<HTMLInputElement>('[name=_remove]')) {
    box.toggleAttribute('checked', removed.includes(box.value));
  }
  for (const group of fresh.querySelectorAll<HTMLElement>('[data-group]')) {
    group.hidden = form.querySelector<HTMLElement>(`[data-group="${group.dataset.group}"]`)?.hidden ?? group.hidden;
  }
}

function answers(): string {
  const body = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    if (typeof value === 'string' && name !== '_remove') body.append(name, value);
  }
  for (const { dataset } of form.querySelectorAll<HTMLElement>('.wrong')) body.append('_recheck', dataset.field ?? '');
  return `${body}`;
}

/** Returns a function that asks for an update. */
export function updateLive({ watched, announcements, prepare, onUpdated }: Options): () => void {
  // A field named `action` hides the form's property.
  const url = new URL(form.getAttribute('action') ?? '', location.href);
  url.searchParams.set('_live', '');
  const announce = announcer(announcements);
  const watchedValues = (): string =>
    JSON.stringify(watched.flatMap((name) => valuesOf(name).map((value) => [name, value])));
  let timer: number | undefined;
  let request: AbortController | undefined;

  function cancel(): void {
    clearTimeout(timer);
    request?.abort();
  }

  function schedule(): void {
    cancel();
    // Without an update, the page is checked when it is sent, as it is without JavaScript.
    timer = setTimeout(() => update().catch(() => undefined), TYPING_PAUSE_MS);
  }

  async function update(): Promise<void> {
    const body = answers();
    request = new AbortController();
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const response = await fetch(url, { method: 'POST', body, headers, signal: request.signal });
    if (response.status !== 200) return;
    const page = new DOMParser().parseFromString(await response.text(), 'text/html');
    const fresh = page.querySelector('form');
    // An update for older answers would undo the newer ones.
    if (answers() !== body) return schedule();
    if (!fresh) return;
    prepare(page);
    keepInput(fresh);
    const sent = watchedValues();
    announce(() => {
      merge(document.querySelector('main > header'), page.querySelector('main > header'));
      keepingAnswers(() => {
        merge(form, fresh);
        onUpdated();
      });
      // The restored answers may open a subform.
      onUpdated();
    });
    // Such as a choice that is no longer offered.
    if (watchedValues() !== sent) schedule();
  }

  remember(form);
  for (const type of ['input', 'change']) {
    form.addEventListener(type, ({ target }) => watched.includes((target as Control).name) && schedule());
  }
  form.addEventListener('submit', (event) => setTimeout(() => event.defaultPrevented || cancel()));
  return schedule;
}

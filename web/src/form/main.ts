// What a form's page does in a browser that runs scripts. The server decides it all again.

import { addCalendars, listenToCalendars } from './calendar';
import { updateLive } from './live';
import { rememberAnswers } from './memory';
import { type Proof, prove } from './proof';
import { type Script, attachScripts, form, listen } from './scripts';
import { type Subform, showSubforms } from './subforms';

interface Page {
  scripts: Script[];
  subforms: Subform[];
  origins: string[];
  watched: string[];
  announcements: [string, string];
  proof: Proof | null;
  address: string;
}

const page = JSON.parse(document.currentScript?.dataset.page ?? '') as Page;

/** Says so before the upload starts, which the server can only do after it. */
function checkSize(input: HTMLInputElement): void {
  const isTooLarge = [...(input.files ?? [])].some(({ size }) => size > Number(input.dataset.maxBytes));
  input.setCustomValidity(isTooLarge ? (input.dataset.tooLarge ?? '') : '');
  if (isTooLarge) input.reportValidity();
}

/** The page that embeds the form can fit its frame to this. */
function reportHeight(): void {
  const t3gateHeight = Math.ceil(document.documentElement.getBoundingClientRect().height);
  for (const origin of page.origins.filter((origin) => origin === (location.ancestorOrigins?.[0] ?? origin))) {
    parent.postMessage({ t3gateHeight }, origin);
  }
}

/** For this page, and for each live update of it. */
function prepare(root: ParentNode): void {
  addCalendars(root);
  for (const group of root.querySelectorAll<HTMLElement>('[data-closed]')) group.hidden = true;
}

function onUpdated(): void {
  attachScripts();
  showSubforms(page.subforms);
}

prepare(document);
listenToCalendars(form);
const requestUpdate = page.watched.length ? updateLive({ ...page, prepare, onUpdated }) : undefined;
if (requestUpdate || form.querySelector('.repeated')) {
  rememberAnswers(() => {
    showSubforms(page.subforms);
    requestUpdate?.();
  });
}
form.addEventListener('change', ({ target }) => {
  showSubforms(page.subforms);
  if (target instanceof HTMLInputElement && target.dataset.maxBytes) checkSize(target);
});
form.addEventListener('submit', (event) => {
  const tooLarge = [...form.querySelectorAll<HTMLInputElement>('[data-max-bytes]')].find(
    (input) => input.validity.customError,
  );
  if (tooLarge && !tooLarge.reportValidity()) event.preventDefault();
});
attachScripts();
for (const script of page.scripts) listen(form, script);
if (page.proof) prove(form, page.proof);
// So that the browser's Back button finds this page again, and preloaded answers leave the address bar.
history.replaceState(history.state, '', page.address + location.hash);
if (parent !== window) {
  document.documentElement.classList.add('embedded');
  new ResizeObserver(reportHeight).observe(document.documentElement);
}

// What a form's page does in a browser that runs scripts. The server decides it all again.

import { addCalendar } from './calendar';
import { type Script, controlsOf, form, listen, valuesOf } from './scripts';

interface Subform {
  field: string;
  values: string[];
  groups: string[];
}

interface Page {
  scripts: Script[];
  subforms: Subform[];
  origins: string[];
  address: string;
}

const page = JSON.parse(document.currentScript?.dataset.page ?? '') as Page;
const groups = [...document.querySelectorAll<HTMLElement>('[data-group], [data-closed]')];

function opens({ field, values }: Subform): boolean {
  const [control] = controlsOf(field);
  const given = valuesOf(field);
  if (control?.closest('[hidden]')) return false;
  const kind = control?.dataset.kind ?? control?.type;
  if (kind === 'number' && given[0]) {
    // Only the server reads every way to write a number. In doubt the group is open.
    const number = /^-?\d+([.,]\d\d?)?$/.test(given[0]) ? Number(given[0].replace(',', '.')) : NaN;
    return Number.isNaN(number) || (values.length ? values.includes(`${number}`) : number > 0);
  }
  if (values.length && control?.dataset.kind !== 'date') return given.some((value) => values.includes(value));
  return given.length > 0;
}

function showSubforms(): void {
  for (const group of groups) {
    const own = page.subforms.filter((subform) => subform.groups.includes(group.dataset.group ?? ''));
    // A field that the page only shows cannot change, so the server's choice stands.
    if (own.some(({ field }) => controlsOf(field).length)) group.hidden = !own.some(opens);
  }
}

/** Says so before the upload starts, which the server can only do after it. */
function checkSize(input: HTMLInputElement): void {
  const isTooLarge = (input.files?.[0]?.size ?? 0) > Number(input.dataset.maxBytes);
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

document.querySelectorAll<HTMLInputElement>('[data-calendar]').forEach(addCalendar);
for (const group of groups) group.hidden = 'closed' in group.dataset;
form.addEventListener('change', ({ target }) => {
  showSubforms();
  if (target instanceof HTMLInputElement && target.dataset.maxBytes) checkSize(target);
});
form.addEventListener('submit', (event) => {
  const tooLarge = [...form.querySelectorAll<HTMLInputElement>('[data-max-bytes]')].find(
    (input) => input.validity.customError,
  );
  if (tooLarge && !tooLarge.reportValidity()) event.preventDefault();
});
for (const holder of document.querySelectorAll<HTMLElement>('[data-scripts]')) {
  for (const script of JSON.parse(holder.dataset.scripts ?? '') as Script[]) listen(holder, script);
}
for (const script of page.scripts) listen(form, script);
// So that the browser's Back button finds this page again, and preloaded answers leave the address bar.
history.replaceState(null, '', page.address);
if (parent !== window) {
  document.documentElement.classList.add('embedded');
  new ResizeObserver(reportHeight).observe(document.documentElement);
}

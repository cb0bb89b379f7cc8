// Remembers what the visitor has entered, for fields that a condition removes and brings back, and for the
// browser's Back button. The server cannot do that for files, or for a page that was not posted.

import { type Control, controlsOf, form } from './scripts';

/** By `keyOf`. It has only the fields that were changed. */
const remembered = new Map<string, FormDataEntryValue[]>(history.state?.answers);

/** Instances of a field that have different controls do not share their input. */
function keyOf({ name, type }: Control): string {
  return `${name} ${type}`;
}

/** The name of each field on the page, by `keyOf`. */
function fields(): Map<string, string> {
  const holders = [...form.querySelectorAll<HTMLElement>('[data-field]')];
  const controls = holders.flatMap(({ dataset }) => controlsOf(dataset.field ?? ''));
  return new Map(controls.map((control) => [keyOf(control), control.name]));
}

function refresh(): void {
  const data = new FormData(form);
  for (const [key, name] of fields()) {
    if (!remembered.has(key)) continue;
    remembered.set(
      key,
      data.getAll(name).filter((value) => !(value instanceof File) || value.name),
    );
  }
}

function restore(control: Control, values: FormDataEntryValue[]): void {
  if (control instanceof HTMLSelectElement) {
    for (const option of control.options) option.selected = values.includes(option.value);
  } else if ('files' in control && control.files) {
    const chosen = new DataTransfer();
    for (const file of values) if (file instanceof File) chosen.items.add(file);
    control.files = chosen.files;
  } else if ('checked' in control && ['radio', 'checkbox'].includes(control.type)) {
    control.checked = values.includes(control.value);
  } else if (typeof values[0] === 'string') {
    control.value = values[0];
  }
}

function restoreAll(except?: Map<string, string>): void {
  for (const [key, name] of fields()) {
    const values = remembered.get(key);
    if (values && !except?.has(key)) for (const control of controlsOf(name)) restore(control, values);
  }
}

/** Runs an update, and fills in the fields that it has brought back. */
export function keepingAnswers(update: () => void): void {
  refresh();
  const before = fields();
  update();
  restoreAll(before);
}

export function rememberAnswers(onRestored: () => void): void {
  let isSent = false;
  function save(): void {
    refresh();
    const answers = [...remembered].filter(([, values]) => values.every((value) => typeof value === 'string'));
    // Once the page is posted, the server has its answers, and may have renumbered or sent them.
    history.replaceState(isSent ? null : { answers }, '');
  }
  for (const type of ['input', 'change']) {
    form.addEventListener(type, ({ target }) => {
      isSent = false;
      remembered.set(keyOf(target as Control), []);
    });
  }
  form.addEventListener('change', save);
  addEventListener('pagehide', save);
  addEventListener('submit', ({ defaultPrevented }) => {
    isSent = !defaultPrevented;
    save();
  });
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  function afterBrowser(): void {
    // The browser restores input by its name, which may belong to another row by now.
    if (!history.state && form.querySelector('.repeated')) HTMLFormElement.prototype.reset.call(form);
    restoreAll();
    onRestored();
  }
  if (navigation?.type !== 'navigate') addEventListener('pageshow', () => setTimeout(afterBrowser), { once: true });
}

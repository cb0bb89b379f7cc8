// Remembers what was entered into fields that a condition may remove and bring back. The server cannot do that
// for files, or after the browser's Back button.

import { type Control, controlsOf, form } from './scripts';

const remembered = new Map<string, FormDataEntryValue[]>(history.state?.answers);

function fieldNames(): string[] {
  return [...form.querySelectorAll<HTMLElement>('[data-field]')].map(({ dataset }) => dataset.field ?? '');
}

function rememberAnswers(): void {
  const data = new FormData(form);
  for (const name of fieldNames()) {
    remembered.set(
      name,
      data.getAll(name).filter((value) => (value instanceof File ? value.name : value)),
    );
  }
}

export function saveInHistory(): void {
  rememberAnswers();
  history.replaceState(
    { answers: [...remembered].filter(([, values]) => values.every((it) => typeof it === 'string')) },
    '',
  );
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

/** Runs an update, and fills the empty fields that it has brought back. */
export function keepingAnswers(update: () => void): void {
  rememberAnswers();
  const before = new Set(fieldNames());
  update();
  const data = new FormData(form);
  for (const name of fieldNames().filter((name) => !before.has(name))) {
    const values = remembered.get(name);
    const isEmpty = data.getAll(name).every((value) => value instanceof File || !value);
    if (values?.length && isEmpty) for (const control of controlsOf(name)) restore(control, values);
  }
}

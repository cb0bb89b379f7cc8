// Tells screen readers what a live update has changed.

import { form, valuesOf } from './scripts';

const status = Object.assign(document.createElement('div'), { className: 'unseen', role: 'status' });

const BLOCKS =
  '.field, .column > :not(input), :is(p, li, h2, h3, h4, td, button):not(.field *, .column *, :has(.field))';

/** What the page says, by the name of a field or else by the text itself. */
function contents(): Map<string, string> {
  const all = new Map<string, string>();
  for (const element of form.querySelectorAll<HTMLElement>(BLOCKS)) {
    const { field } = element.dataset;
    if (element.closest('[hidden]')) continue;
    const label = element.querySelector<HTMLElement>('legend, label')?.innerText;
    const row = element.closest('.repeated')?.querySelector('legend')?.innerText ?? '';
    const value = field && 'computed' in element.dataset ? valuesOf(field).join(', ') : '';
    const text = `${row} ${field ? `${label} ${value}` : element.innerText}`.replace(/\s+/g, ' ').trim();
    if (text) all.set(field ? `field ${field}` : `text ${text}`, text);
  }
  return all;
}

/** Each message has `{}` for a field's label. Returns a function that runs an update. */
export function announcer([appeared, disappeared]: [string, string]): (update: () => void) => void {
  // A field named `after` would hide that method of the form.
  form.parentNode?.appendChild(status);
  return (update) => {
    const before = contents();
    update();
    const after = contents();
    const isField = (key: string): boolean => key.startsWith('field');
    const changed = [...after].filter(([key, text]) => before.get(key) !== text);
    const gone = [...before].filter(([key]) => isField(key) && !after.has(key));
    const lines = [
      ...changed.map(([key, text]) => (isField(key) && !before.has(key) ? appeared.replace('{}', () => text) : text)),
      ...gone.map(([, text]) => disappeared.replace('{}', () => text)),
    ];
    if (lines.length) status.textContent = lines.join('. ');
  };
}

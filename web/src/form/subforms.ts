// Shows and hides the groups that the preset `subform` opens.

import { controlsOf, valuesOf } from './scripts';

export interface Subform {
  field: string;
  values: string[];
  groups: string[];
}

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

export function showSubforms(subforms: Subform[]): void {
  for (const group of document.querySelectorAll<HTMLElement>('[data-group]')) {
    const own = subforms.filter((subform) => subform.groups.includes(group.dataset.group ?? ''));
    // A field that the page only shows cannot change, so the server's choice stands.
    if (own.some(({ field }) => controlsOf(field).length)) group.hidden = !own.some(opens);
  }
}

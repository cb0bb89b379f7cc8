// A button beside a date box that opens the browser's own calendar.

/** `sample` is 2030-12-31 as the form writes it. */
function write(iso: string, sample: string): string {
  const [year = '', month = '', day = ''] = iso.split('-');
  const parts: Record<string, string> = { 2030: year, 12: month, 31: day };
  return sample.replace(/\d+/g, (part) => parts[part] ?? '');
}

function read(typed: string, sample: string): string {
  const [order, given] = [sample, typed].map((text): string[] => text.match(/\d+/g) ?? []);
  return ['2030', '12', '31'].map((part) => given?.[order?.indexOf(part) ?? 0]?.padStart(2, '0')).join('-');
}

/** Browsers refuse it in a frame of another origin, where `frameElement` is null. */
function canOpen(): boolean {
  return 'showPicker' in HTMLInputElement.prototype && (parent === window || frameElement !== null);
}

export function addCalendars(root: ParentNode): void {
  for (const box of canOpen() ? root.querySelectorAll<HTMLInputElement>('[data-calendar]') : []) {
    const { min = '', max = '', calendar = '' } = box.dataset;
    const picker = Object.assign(document.createElement('input'), { type: 'date', min, max, tabIndex: -1 });
    picker.setAttribute('aria-hidden', 'true');
    const button = Object.assign(document.createElement('button'), { type: 'button', textContent: calendar });
    const row = Object.assign(document.createElement('div'), { className: 'date' });
    box.replaceWith(row);
    row.append(box, button, picker);
  }
}

/** On the form, so that it also serves the calendars that a live update brings. */
export function listenToCalendars(form: HTMLFormElement): void {
  function handle({ type, target }: Event): void {
    const [box, picker] = (target as Element).closest('.date')?.querySelectorAll('input') ?? [];
    const sample = box?.dataset.sample;
    if (!box || !picker || !sample) return;
    if (type === 'click' && target instanceof HTMLButtonElement) {
      picker.value = read(box.value, sample);
      picker.showPicker();
    } else if (type === 'change' && target === picker) {
      box.value = picker.value && write(picker.value, sample);
      box.dispatchEvent(new Event('change', { bubbles: true }));
      box.focus();
    }
  }
  form.addEventListener('click', handle);
  form.addEventListener('change', handle, { capture: true });
}

// The presets, and the calls of the repository's scripts.

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
type Params = Record<string, string>;

export type Script = { event: string } & (
  | { kind: 'alert'; message: string }
  | { kind: 'validate'; pattern: string; message: string }
  | { kind: 'modify'; target: string; value: string | null }
  | { kind: 'custom'; name: string; params: Params }
);

declare global {
  var t3gateScripts: Record<string, (cParams: Params, cObj: Element, cType: string) => unknown> | undefined;
}

export const form = document.querySelector('form') as HTMLFormElement;
/** Fields whose change `modify` is passing on, so that two which set each other come to an end. */
const changing = new Set<string>();

export function controlsOf(name: string): Control[] {
  return [...document.getElementsByName(name)].filter((element): element is Control => 'validity' in element);
}

export function valuesOf(name: string): string[] {
  const values = new FormData(form).getAll(name).map((value) => (value instanceof File ? value.name : value.trim()));
  return values.filter(Boolean);
}

function modify(target: string, value: string): void {
  if (changing.has(target)) return;
  const controls = controlsOf(target);
  for (const control of controls) {
    if ('checked' in control && ['radio', 'checkbox'].includes(control.type)) control.checked = control.value === value;
    else control.value = value;
  }
  changing.add(target);
  controls[0]?.dispatchEvent(new Event('change', { bubbles: true }));
  changing.delete(target);
}

function matches(pattern: string, value: string): boolean {
  try {
    return new RegExp(`^(?:${pattern})$`, 'u').test(value);
  } catch {
    // A pattern that only the server understands is left to the server.
    return true;
  }
}

function validate(holder: HTMLElement, pattern: string, message: string): boolean {
  const name = holder.dataset.field ?? '';
  const [control] = controlsOf(name);
  // The pattern is for a number or a date as it is stored, which only the server knows.
  if (control?.dataset.kind) return true;
  const isRight = holder.closest('[hidden]') !== null || valuesOf(name).every((value) => matches(pattern, value));
  holder.querySelectorAll('.mistake').forEach((note) => note.textContent === message && note.remove());
  if (!isRight) {
    const note = Object.assign(document.createElement('p'), { className: 'mistake', textContent: message });
    note.setAttribute('role', 'alert');
    holder.append(note);
  }
  const isWrong = holder.classList.toggle('wrong', holder.querySelector('.mistake') !== null);
  control?.setAttribute('aria-invalid', `${isWrong}`);
  return isRight;
}

/** `false` cancels the event. */
function run(script: Script, holder: HTMLElement, cObj: Element, cType: string): unknown {
  switch (script.kind) {
    case 'alert':
      return alert(script.message);
    case 'validate':
      return validate(holder, script.pattern, script.message);
    case 'modify':
      return modify(script.target, script.value ?? valuesOf(holder.dataset.field ?? '')[0] ?? '');
    case 'custom':
      return self.t3gateScripts?.[script.name]?.call(cObj, script.params, cObj, cType);
  }
}

/** `holder` is a field's outer element, a button, or the form. */
export function listen(holder: HTMLElement, script: Script, signal?: AbortSignal): void {
  const own = controlsOf(holder.dataset.field ?? '')[0] ?? holder;
  if (script.event === 'onload') return void run(script, holder, own, '');
  if (script.event === 'onsubmit') {
    return form.addEventListener(
      'submit',
      (event) => {
        const { submitter } = event;
        const button = submitter instanceof HTMLButtonElement ? submitter : document.querySelector('[data-default]');
        // Going back is never refused for a wrong answer.
        if (script.kind === 'validate' && button?.hasAttribute('formnovalidate')) return;
        if (run(script, holder, own, button?.getAttribute('data-action') ?? '') === false) event.preventDefault();
      },
      { signal },
    );
  }
  const handle = (event: Event): void => {
    const target = holder.dataset.field ? (event.target as Element) : holder;
    // A click on a label comes again as one on its control.
    if (holder.dataset.field && !('validity' in target)) return;
    if (run(script, holder, target, '') === false) event.preventDefault();
  };
  holder.addEventListener(script.event.slice(2), handle, { capture: true, signal });
}

const attached = new Map<HTMLElement, { key: string; listeners: AbortController }>();

/** A live update can remove an element, or make another field of it. */
export function attachScripts(): void {
  const keyOf = ({ dataset }: HTMLElement): string => `${dataset.field} ${dataset.scripts}`;
  for (const [holder, { key, listeners }] of attached) {
    if (holder.isConnected && keyOf(holder) === key) continue;
    listeners.abort();
    attached.delete(holder);
  }
  for (const holder of document.querySelectorAll<HTMLElement>('[data-scripts]')) {
    if (attached.has(holder)) continue;
    const listeners = new AbortController();
    attached.set(holder, { key: keyOf(holder), listeners });
    for (const script of JSON.parse(holder.dataset.scripts ?? '') as Script[]) listen(holder, script, listeners.signal);
  }
}

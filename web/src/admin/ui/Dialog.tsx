import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useAction } from '../hooks';
import { t } from '../i18n';
import { Problem } from './states';

interface DialogProps {
  title: string;
  isWide?: boolean;
  /** Closing would not stop the work, but would hide its failure. */
  isBusy?: boolean;
  onClose: () => void;
  children: ComponentChildren;
}

/** Shortcuts must not act behind a dialog, and the focus is not always inside it. */
export const isDialogOpen = (): boolean => !!document.querySelector('dialog[open]');

export function Dialog({ title, isWide, isBusy, onClose, children }: DialogProps): JSX.Element {
  const [element, heading] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    element.current?.showModal();
    return () => queueMicrotask(() => document.activeElement === document.body && opener?.focus());
  }, []);
  // A button that was disabled meanwhile has lost the focus.
  useLayoutEffect(() => {
    if (!isBusy && document.activeElement === document.body) element.current?.focus();
  }, [isBusy]);
  return (
    <dialog
      ref={element}
      tabIndex={-1}
      class={isWide ? 'wide' : ''}
      aria-labelledby={heading}
      onClose={() => (isBusy ? element.current?.showModal() : onClose())}
    >
      <div class="stack">
        <h2 id={heading}>{title}</h2>
        {children}
      </div>
    </dialog>
  );
}

interface AskProps extends DialogProps {
  verb: string;
  isDanger?: boolean;
  /** `onSubmit` leads on by itself. */
  staysOpen?: boolean;
  /** Gets the values of the named inputs. If it fails, the dialog stays open with what was typed. */
  onSubmit: (values: Record<string, string>) => Promise<unknown>;
}

export function Ask({ verb, isDanger, staysOpen, onSubmit, children, ...dialog }: AskProps): JSX.Element {
  const action = useAction();
  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const values = Object.fromEntries(new FormData(event.target as HTMLFormElement)) as Record<string, string>;
    if ((await action.run(() => onSubmit(values))) && !staysOpen) dialog.onClose();
  }
  return (
    <Dialog {...dialog} isBusy={action.isBusy}>
      <form class="stack" onSubmit={submit}>
        {children}
        <Problem error={action.error} />
        <div class="row end">
          <button type="button" disabled={action.isBusy} onClick={dialog.onClose}>
            {t('Cancel')}
          </button>
          <button class={isDanger ? 'danger' : 'primary'} disabled={action.isBusy}>
            {verb}
          </button>
        </div>
      </form>
    </Dialog>
  );
}

export function TextQuestion({
  label,
  name,
  initial = '',
  isOptional,
}: {
  label: string;
  name: string;
  initial?: string;
  isOptional?: boolean;
}): JSX.Element {
  return (
    <label class="field">
      {label}
      <input
        name={name}
        defaultValue={initial}
        required={!isOptional}
        autocomplete="off"
        onFocus={(event) => event.currentTarget.select()}
      />
    </label>
  );
}

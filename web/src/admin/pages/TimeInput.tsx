// A date and a time that may be half typed, which the browser reports as if it were empty.

import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { t } from '../i18n';
import type { Description } from '../ui/Described';
import { INCOMPLETE } from './record';

interface Props extends Description {
  label: string;
  value: string;
  disabled: boolean;
  onChange: (value: string) => void;
}

export function TimeInput({ label, value, onChange, ...control }: Props): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    const element = input.current;
    if (!element || value === INCOMPLETE) return;
    if (element.value !== value || element.validity.badInput) element.value = value;
  }, [value]);

  function read({ currentTarget: element }: { currentTarget: HTMLInputElement }): void {
    // After a remount the half-typed parts are gone, so an empty input does not mean that the time was removed.
    const typed = element.value || (element.validity.badInput || value === INCOMPLETE ? INCOMPLETE : '');
    if (typed !== value) onChange(typed);
  }

  return (
    <div class="line">
      <input
        {...control}
        ref={input}
        class="grow"
        type="datetime-local"
        min="1970-01-02T00:00"
        max="9999-12-31T23:59"
        onInput={read}
        // Typing a part into an empty input fires no input event.
        onKeyUp={read}
        onBlur={read}
      />
      {value && !control.disabled && (
        <button
          type="button"
          class="quiet remove"
          aria-label={t('Clear “{label}”', { label })}
          onClick={() => (input.current?.focus(), onChange(''))}
        >
          ✕
        </button>
      )}
    </div>
  );
}

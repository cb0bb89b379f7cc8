import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface MenuItem {
  label: string;
  help?: string;
  isDisabled?: boolean;
  onPick: () => void;
}

interface Props {
  label: string;
  items: (MenuItem | false)[];
  /** The list opens above the button, or ends at its right edge. */
  opens?: 'up' | 'left';
}

export function Menu({ label, items, opens }: Props): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const holder = useRef<HTMLDivElement>(null);
  const buttons = (): HTMLElement[] => [...(holder.current?.querySelectorAll<HTMLElement>('button:enabled') ?? [])];
  useLayoutEffect(() => void (isOpen && buttons()[1]?.focus()), [isOpen]);

  function close(): void {
    buttons()[0]?.focus();
    setOpen(false);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!isOpen || (!step && event.key !== 'Escape')) return;
    event.preventDefault();
    const all = buttons().slice(1);
    if (step) all.at((all.indexOf(event.target as HTMLElement) + step) % all.length)?.focus();
    else close();
  }

  return (
    <div
      class="menu"
      ref={holder}
      onKeyDown={onKeyDown}
      onFocusOut={({ relatedTarget }) => holder.current?.contains(relatedTarget as Node) || setOpen(false)}
      // Safari does not focus a button that is clicked, which would close the list before the click.
      onMouseDown={(event) => isOpen && event.preventDefault()}
    >
      <button aria-haspopup="menu" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {label}
      </button>
      {isOpen && (
        <div class={`items ${opens ?? ''}`} role="menu" aria-label={label}>
          {items.map(
            (item) =>
              item && (
                <button
                  role="menuitem"
                  tabIndex={-1}
                  disabled={item.isDisabled}
                  onClick={() => (close(), item.onPick())}
                >
                  {item.label} {item.help && <small>{item.help}</small>}
                </button>
              ),
          )}
        </div>
      )}
    </div>
  );
}

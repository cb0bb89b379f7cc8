// An input that stands over a text of the canvas, in its font.

import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { t } from '../../i18n';
import { useDesigner } from '../context';
import type { Box, TextSpot } from './boxes';
import { type TextTarget, readText, writeText } from './texts';

const MIN_WIDTH = 200;
const PADDING = 4;

interface Props {
  target: TextTarget;
  /** Both are missing until the canvas has caught up with a new part. */
  box: Box | undefined;
  spot: TextSpot | undefined;
  /** Where it stands meanwhile. */
  fallbackTop: number;
  /** `step` leads to the part's next or previous text. */
  onDone: (how: { step?: number; hasFocus: boolean }) => void;
}

export function TextEditor({ target, box, spot, fallbackTop, onDone }: Props): JSX.Element {
  const { form, environment, edit, endTyping } = useDesigner();
  const input = useRef<HTMLTextAreaElement>(null);
  const value = readText(form, target);
  const original = useRef(value);
  /** Removing the input blurs it too. */
  const hasEnded = useRef(false);
  const isMultiline = target.key === 'text' || target.key === 'help';
  const write = (text: string): boolean =>
    edit((draft) => writeText(draft, environment, target, text), `canvas ${target.path} ${target.key}`);

  useLayoutEffect(() => {
    // A dialog that is closing still holds the focus.
    queueMicrotask(() => {
      input.current?.focus({ preventScroll: true });
      input.current?.select();
    });
    return () => {
      hasEnded.current = true;
      endTyping();
    };
  }, []);
  useLayoutEffect(() => {
    const element = input.current;
    if (!element) return;
    element.style.height = '0';
    element.style.height = `${Math.max(element.scrollHeight, spot?.rect.height ?? 0)}px`;
  });

  function onKeyDown(event: KeyboardEvent): void {
    const { key, shiftKey, isComposing } = event;
    if (isComposing || !['Enter', 'Escape', 'Tab'].includes(key) || (key === 'Enter' && shiftKey && isMultiline))
      return;
    event.preventDefault();
    if (key === 'Escape' && value !== original.current) write(original.current);
    hasEnded.current = true;
    onDone({ step: key === 'Tab' ? (shiftKey ? -1 : 1) : undefined, hasFocus: true });
  }

  const rect = spot?.rect ?? box?.rect;
  const { fontFamily, fontSize, fontWeight, lineHeight } = spot
    ? getComputedStyle(spot.element)
    : ({} as CSSStyleDeclaration);
  const width = rect && box ? Math.max(box.rect.left + box.rect.width - rect.left, MIN_WIDTH) + 2 * PADDING : '70%';
  const names = {
    title: t('Heading'),
    label: t('Label'),
    help: t('Help text'),
    text: t('Text'),
    row: t('Name of one entry'),
    add: t('Label of the button that adds one'),
  };
  return (
    <textarea
      class="text-editor"
      ref={input}
      rows={1}
      aria-label={t('{name}, on the form', {
        name: typeof target.key === 'number' ? t('Option {number}', { number: target.key + 1 }) : names[target.key],
      })}
      style={{
        left: rect ? `${rect.left - PADDING}px` : '15%',
        top: `${(rect?.top ?? fallbackTop) - PADDING}px`,
        width: typeof width === 'number' ? `${width}px` : width,
        fontFamily,
        fontSize,
        fontWeight,
        lineHeight,
      }}
      placeholder={value || target.key !== 'label' ? undefined : spot?.element.closest('button')?.textContent}
      value={value}
      onInput={({ currentTarget }) =>
        write(isMultiline ? currentTarget.value : currentTarget.value.replaceAll('\n', ' '))
      }
      onKeyDown={onKeyDown}
      onBlur={() => !hasEnded.current && document.hasFocus() && onDone({ hasFocus: false })}
    />
  );
}

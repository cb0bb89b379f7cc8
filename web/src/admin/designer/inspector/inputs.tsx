// The inputs of the inspector.

import type { AriaAttributes, ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../i18n';
import { DecimalInput, type DecimalInputProps } from '../../ui/DecimalInput';
import { Described } from '../../ui/Described';
import { useDesigner } from '../context';
import { answerCode } from '../model/code';
import type { Field, Option } from '../model/fields';

export function AnswerPicker({
  label,
  fields,
  onPick,
}: {
  label: string;
  fields: Field[];
  onPick: (code: string) => void;
}): JSX.Element | null {
  function pick({ currentTarget: select }: { currentTarget: HTMLSelectElement }): void {
    const field = fields[select.selectedIndex - 1];
    select.selectedIndex = 0;
    if (field) onPick(answerCode(field));
  }
  return fields.length ? (
    <select class="picker" aria-label={t('Insert an answer into “{label}”', { label })} onChange={pick}>
      <option>{t('Insert an answer')}</option>
      {fields.map((field) => (
        <option>{field.label}</option>
      ))}
    </select>
  ) : null;
}

export function NumberInput(props: DecimalInputProps): JSX.Element {
  return <DecimalInput {...props} onBlur={useDesigner().endTyping} />;
}

export function Flag({
  label,
  help,
  value,
  onChange,
}: {
  label: string;
  help: string;
  value: boolean;
  onChange: (value: boolean) => void;
}): JSX.Element {
  return (
    <Described label={label} hint={help} isCheck>
      {(description) => (
        <input
          {...description}
          type="checkbox"
          checked={value}
          onChange={({ currentTarget }) => onChange(currentTarget.checked)}
        />
      )}
    </Described>
  );
}

interface SelectProps {
  label: string;
  help: string;
  value: string;
  options: Option[];
  onChange: (value: string) => void;
}

export function OptionList({ value, options }: Pick<SelectProps, 'value' | 'options'>): JSX.Element {
  const all: Option[] = options.some(([own]) => own === value) ? options : [[value, value], ...options];
  return (
    <>
      {all.map(([own, label]) => (
        <option key={own} value={own} selected={own === value}>
          {label}
        </option>
      ))}
    </>
  );
}

export function Select({ label, help, value, options, onChange }: SelectProps): JSX.Element {
  return (
    <Described label={label} hint={help}>
      {(description) => (
        <select {...description} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
          <OptionList value={value} options={options} />
        </select>
      )}
    </Described>
  );
}

/** For a name, which is passed on only when it is complete. If that is refused, the old one comes back. */
export function NameInput({
  value,
  onChange,
  ...rest
}: { value: string; onChange: (value: string) => void; id?: string } & AriaAttributes): JSX.Element {
  const [typed, setTyped] = useState<string>();
  function commit(): void {
    if (typed !== undefined && typed !== value) onChange(typed.trim());
    setTyped(undefined);
  }
  return (
    <input
      {...rest}
      class="name"
      value={typed ?? value}
      spellcheck={false}
      autocomplete="off"
      onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      onBlur={commit}
      onKeyDown={({ key }) => key === 'Enter' && commit()}
    />
  );
}

/** Settings that few forms need. It starts open if the form has some of them. */
export function Fold({
  title,
  isUsed,
  children,
}: {
  title: string;
  isUsed?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const [isOpen, setOpen] = useState(!!isUsed);
  return (
    <details class="fold" open={isOpen}>
      <summary onClick={(event) => (event.preventDefault(), setOpen(!isOpen))}>{title}</summary>
      {isOpen && <div class="stack">{children}</div>}
    </details>
  );
}

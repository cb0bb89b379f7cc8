// Inputs for one key of a form each, with a line of help.

import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { DecimalInputProps } from '../../ui/DecimalInput';
import { Described } from '../../ui/Described';
import {
  type Plain,
  type Value,
  type YamlMap,
  asText,
  at,
  ensureMap,
  get,
  isMap,
  join,
  mapAt,
  parentOf,
  set,
} from '../../yaml/values';
import { useDesigner } from '../context';
import type { Field, Option } from '../model/fields';
import { kindOf } from '../model/structure';
import { AnswerPicker, Flag, NumberInput, Select } from './inputs';
import { useScope } from './scope';

export interface SettingProps {
  /** Of the map that has the key. */
  path: string;
  name: string;
  label: string;
  help: string;
}

/** These are added with their first key, and removed with their last. */
const OPTIONAL_MAPS = ['preload', 'settings', 'params', 'messages'];

function write(form: YamlMap, path: string, name: string, value: Plain): void {
  const [owner, key] = [mapAt(form, parentOf(path)), path.split('.').at(-1) ?? ''];
  const isOptional = owner && OPTIONAL_MAPS.includes(key);
  const map = isOptional ? ensureMap(owner, key) : mapAt(form, path);
  if (map) set(map, name, value);
  if (isOptional && !map?.size) owner.delete(key);
}

export interface Setting {
  value: Value | undefined;
  /** What an instance has unless it sets the key. */
  inherited: Value | undefined;
  change: (value: Plain) => void;
  type: (value: Plain) => void;
}

export function useSetting({ path, name }: Pick<SettingProps, 'path' | 'name'>): Setting {
  const { form, edit } = useDesigner();
  return {
    value: get(at(form, path), name),
    inherited: kindOf(path) === 'instance' ? get(at(form, parentOf(path, 2)), name) : undefined,
    change: (value) => edit((draft) => write(draft, path, name, value)),
    type: (value) => edit((draft) => write(draft, path, name, value), join(path, name)),
  };
}

export interface TextProps extends SettingProps {
  isMultiline?: boolean;
  /** It can show answers. */
  isTemplate?: boolean;
  /** The key stays when its text is removed. */
  isRequired?: boolean;
  type?: 'date' | 'time' | 'color';
  /** Instead of writing the key. */
  onInput?: (value: string) => void;
}

export function TextSetting({
  label,
  help,
  isMultiline,
  isTemplate,
  isRequired,
  type,
  onInput,
  ...place
}: TextProps): JSX.Element {
  const { endTyping } = useDesigner();
  const setting = useSetting(place);
  const fields = useScope(place.path, place.name === 'label' || place.name === 'help');
  const input = useRef<HTMLInputElement & HTMLTextAreaElement>(null);
  const value = asText(setting.value);
  const change = onInput ?? ((text: string): void => setting.type(text || isRequired ? text : undefined));
  const [caret, setCaret] = useState<{ at: number }>();
  useLayoutEffect(
    () => void (caret && (input.current?.focus(), input.current?.setSelectionRange(caret.at, caret.at))),
    [caret],
  );

  function insert(code: string): void {
    const [start, end] = [input.current?.selectionStart ?? value.length, input.current?.selectionEnd ?? value.length];
    change(value.slice(0, start) + code + value.slice(end));
    setCaret({ at: start + code.length });
  }

  const common = {
    ref: input,
    value,
    placeholder: asText(setting.inherited) || undefined,
    onInput: (event: Event) => change((event.currentTarget as HTMLInputElement).value),
    onBlur: endTyping,
  };
  return (
    <div class="setting">
      <Described label={label} hint={help}>
        {(description) =>
          isMultiline || value.includes('\n') ? (
            <textarea {...description} {...common} rows={Math.min(12, Math.max(3, value.split('\n').length + 1))} />
          ) : (
            <input {...description} {...common} type={type as 'text' | undefined} autocomplete="off" />
          )
        }
      </Described>
      {isTemplate && <AnswerPicker label={label} fields={fields} onPick={insert} />}
    </div>
  );
}

export function NumberSetting({
  label,
  help,
  limits,
  isRequired,
  ...place
}: SettingProps & Pick<DecimalInputProps, 'limits'> & { isRequired?: boolean }): JSX.Element {
  const { value, inherited, type } = useSetting(place);
  return (
    <Described label={label} hint={help}>
      {(description) => (
        <NumberInput
          {...description}
          value={asText(value)}
          limits={limits}
          placeholder={asText(inherited) || undefined}
          onChange={(number) => (number || !isRequired) && type(number || undefined)}
        />
      )}
    </Described>
  );
}

export function FlagSetting({
  label,
  help,
  isOn = false,
  ...place
}: SettingProps & { /** By default. */ isOn?: boolean }): JSX.Element {
  const { value, inherited, change } = useSetting(place);
  const fallback = inherited ?? isOn;
  return (
    <Flag
      label={label}
      help={help}
      value={(value ?? fallback) === true}
      onChange={(wanted) => change(wanted === fallback ? undefined : wanted)}
    />
  );
}

/** The empty value removes the key. */
export function ChoiceSetting({ label, help, options, ...place }: SettingProps & { options: Option[] }): JSX.Element {
  const { value, change } = useSetting(place);
  return (
    <Select
      label={label}
      help={help}
      options={options}
      value={asText(value)}
      onChange={(wanted) => change(wanted || undefined)}
    />
  );
}

const textsIn = (value: Value | undefined): string[] => (isMap(value) ? [] : [value ?? []].flat().map(asText));

/** A list of some of the options. */
export function PicksSetting({ label, help, options, ...place }: SettingProps & { options: Option[] }): JSX.Element {
  const { value, change } = useSetting(place);
  const picked = textsIn(value);
  const unknown = picked.filter((own) => options.every(([known]) => known !== own)).map((own): Option => [own, own]);
  function toggle(own: string): void {
    const all = picked.includes(own) ? picked.filter((other) => other !== own) : [...picked, own];
    change(all.length ? all : undefined);
  }
  return (
    <fieldset class="picks">
      <legend>{label}</legend>
      {[...options, ...unknown].map(([own, text]) => (
        <label class="check">
          <input type="checkbox" checked={picked.includes(own)} onChange={() => toggle(own)} />
          {text}
        </label>
      ))}
      <small>{help}</small>
    </fieldset>
  );
}

/** Splits at commas, but not at those in quotes or in a template's braces. */
const splitList = (text: string): string[] =>
  (text.match(/(?:\{\{.*?\}\}|\{%.*?%\}|"[^"]*"|[^,;])+/g) ?? []).map((item) => item.trim()).filter(Boolean);

interface ListProps extends SettingProps {
  isRequired?: boolean;
  /** With these, a single item is written without a list. */
  addresses?: Field[];
}

/** A list that is typed with commas. */
export function ListSetting({ label, help, isRequired, addresses, ...place }: ListProps): JSX.Element {
  const { endTyping } = useDesigner();
  const { value, inherited, type } = useSetting(place);
  const [typed, setTyped] = useState('');
  const items = textsIn(value).filter(Boolean);
  // What was typed stays, with its trailing comma, for as long as it means the same.
  const text = splitList(typed).join() === items.join() ? typed : items.join(', ');
  function change(changed: string): void {
    const all = splitList(changed);
    setTyped(changed);
    type(!all.length ? (isRequired ? '' : undefined) : addresses && all.length === 1 ? all[0] : all);
  }
  return (
    <div class="setting">
      <Described label={label} hint={help}>
        {(description) => (
          <input
            {...description}
            value={text}
            placeholder={textsIn(inherited).join(', ') || undefined}
            spellcheck={false}
            autocomplete="off"
            onInput={({ currentTarget }) => change(currentTarget.value)}
            onBlur={endTyping}
          />
        )}
      </Described>
      {addresses && (
        <AnswerPicker label={label} fields={addresses} onPick={(code) => change([...items, code].join(', '))} />
      )}
    </div>
  );
}

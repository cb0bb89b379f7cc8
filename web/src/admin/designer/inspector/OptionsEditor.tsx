// The options of a choice: written here, or read from a database.

import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { t } from '../../i18n';
import { type YamlMap, at, child, get, has, join, mapAt, set } from '../../yaml/values';
import { useDesigner } from '../context';
import { firstOptions } from '../model/elements';
import { type Option, fieldsOf, optionsIn } from '../model/fields';
import { optionDependents } from '../model/references';
import { freeOptionValue, renameOption, setOptionLabel, setOptions } from '../model/rename';
import { DependentsDialog } from '../useRemoval';
import { NameInput, Select } from './inputs';
import { ChoiceSetting, NumberSetting, TextSetting } from './settings';

/** `path` is that of a field or of one of its instances. */
function WrittenOptions({ path, fieldPath }: { path: string; fieldPath: string }): JSX.Element {
  const { form, fields, environment, edit, endTyping } = useDesigner();
  const [showsValues, setShowsValues] = useState(false);
  const [asked, setAsked] = useState<{ index: number; paths: string[] }>();
  const [focused, setFocused] = useState<{ index: number }>();
  const holder = useRef<HTMLFieldSetElement>(null);
  useLayoutEffect(() => {
    const input = focused && holder.current?.querySelectorAll<HTMLInputElement>('.label')[focused.index];
    input?.focus();
    input?.select();
  }, [focused]);
  const options = optionsIn(get(at(form, path), 'options') ?? get(at(form, fieldPath), 'options'));

  /** An instance first gets the options that it has inherited. */
  function change(run: (draft: YamlMap, node: YamlMap, own: YamlMap) => void, input?: string): void {
    edit((draft) => {
      const [node, own] = [mapAt(draft, fieldPath), mapAt(draft, path)];
      if (own && !has(own, 'options')) setOptions(own, options);
      if (node && own) run(draft, node, own);
    }, input);
  }

  function add(index: number, labels: string[], replaced = 0): void {
    change((draft, node, own) => {
      let all = options.toSpliced(index, replaced);
      for (const [offset, label] of labels.entries()) {
        const field = fieldsOf(draft, environment).find((it) => it.node === node);
        all = all.toSpliced(index + offset, 0, [freeOptionValue(field, environment, label), label]);
        setOptions(own, all);
      }
    });
    setFocused({ index: index + labels.length - 1 });
  }

  const addOne = (index: number): void => add(index, [t('Option {number}', { number: options.length + 1 })]);
  const rearrange = (all: Option[], index: number): void => (
    change((_, __, own) => setOptions(own, all)),
    setFocused({ index })
  );
  const remove = (index: number): void => rearrange(options.toSpliced(index, 1), Math.max(0, index - 1));

  function askToRemove(index: number): void {
    const field = fields.find((it) => it.path === fieldPath);
    const paths = field ? optionDependents(form, environment, field, options[index]?.[0] ?? '') : [];
    if (paths.length) setAsked({ index, paths });
    else remove(index);
  }

  function onKeyDown(event: KeyboardEvent, index: number, option: Option): void {
    const to = index + ({ ArrowUp: -1, ArrowDown: 1 }[event.key] ?? NaN);
    if (event.key === 'Enter' && !event.isComposing) addOne(index + 1);
    else if (!options[to]) return;
    else if (event.altKey) rearrange(options.toSpliced(index, 1).toSpliced(to, 0, option), to);
    else setFocused({ index: to });
    event.preventDefault();
  }

  function onPaste(event: ClipboardEvent, index: number): void {
    const lines = (event.clipboardData?.getData('text') ?? '')
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
    if (lines.length < 2) return;
    event.preventDefault();
    const isPlaceholder = /^option_\d+$/.test(options[index]?.[0] ?? '');
    add(isPlaceholder ? index : index + 1, lines, Number(isPlaceholder));
  }

  return (
    <fieldset class="stack tight" ref={holder}>
      <legend>{t('Options')}</legend>
      {options.map(([value, label], index) => (
        <div class="line">
          <input
            class="label"
            aria-label={t('Option {number}', { number: index + 1 })}
            value={label}
            autocomplete="off"
            onInput={({ currentTarget: { value: typed } }) =>
              change(
                (draft, node, own) => setOptionLabel(draft, environment, [node, own], index, typed),
                `${path}.options.${index}`,
              )
            }
            onBlur={endTyping}
            onKeyDown={(event) => onKeyDown(event, index, [value, label])}
            onPaste={(event) => onPaste(event, index)}
          />
          {showsValues && (
            <NameInput
              aria-label={t('Stored value of option {number}', { number: index + 1 })}
              value={value}
              onChange={(to) => change((draft, node) => renameOption(draft, environment, node, value, to))}
            />
          )}
          <button
            class="quiet"
            aria-label={t('Remove option {number}', { number: index + 1 })}
            disabled={options.length < 2}
            onClick={() => askToRemove(index)}
          >
            ✕
          </button>
        </div>
      ))}
      <small>{t('Enter adds an option, and Alt with ↑ or ↓ moves it. You can paste a whole list.')}</small>
      <div class="row spread">
        <button class="quiet add" onClick={() => addOne(options.length)}>
          + {t('Add an option')}
        </button>
        <button class="link" aria-pressed={showsValues} onClick={() => setShowsValues(!showsValues)}>
          {t('Stored values')}
        </button>
      </div>
      {asked && (
        <DependentsDialog
          title={options[asked.index]?.[1] ?? ''}
          paths={asked.paths}
          onDelete={() => remove(asked.index)}
          onClose={() => setAsked(undefined)}
        />
      )}
    </fieldset>
  );
}

export function OptionsEditor({ path, fieldPath }: { path: string; fieldPath: string }): JSX.Element {
  const { form, capabilities, edit } = useDesigner();
  const from = child(at(form, fieldPath), 'optionsFrom');
  const [source, sourcePath] = [
    !from ? 'written' : has(from, 'lookup') ? 'lookup' : 'pages',
    join(fieldPath, 'optionsFrom'),
  ];
  const [lookup] = capabilities.optionLookups;
  function changeSource(wanted: string): void {
    edit((draft) => {
      const node = mapAt(draft, fieldPath) ?? new Map();
      node.delete('default');
      set(node, 'options', wanted === 'written' ? firstOptions() : undefined);
      set(node, 'optionsFrom', wanted === 'written' ? undefined : wanted === 'pages' ? { pages: 1 } : { lookup });
    });
  }
  const sources: Option[] = [
    ['written', t('This list')],
    ['pages', t('TYPO3 pages')],
    ...(lookup ? [['lookup', t('A database')] as Option] : []),
  ];
  return (
    <>
      {source === 'written' && <WrittenOptions path={path} fieldPath={fieldPath} />}
      {path === fieldPath && (
        <Select
          label={t('Options come from')}
          help={t('Pages and databases are read anew for each visitor.')}
          value={source}
          options={sources}
          onChange={changeSource}
        />
      )}
      {source === 'pages' && (
        <>
          <NumberSetting
            path={sourcePath}
            name="pages"
            label={t('Parent page')}
            help={t('The uid of the TYPO3 page whose subpages are the options.')}
            limits={[0, 2 ** 32 - 1]}
            isRequired
          />
          <TextSetting
            path={sourcePath}
            name="value"
            label={t('Stored column')}
            help={t('What is stored of the chosen page. By default its uid.')}
          />
        </>
      )}
      {source === 'lookup' && (
        <ChoiceSetting
          path={sourcePath}
          name="lookup"
          label={t('Lookup')}
          help={t('The person who runs the gateway sets these up.')}
          options={capabilities.optionLookups.map((name) => [name, name])}
        />
      )}
    </>
  );
}

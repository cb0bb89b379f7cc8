// The kind of menu, and its `special.*` options.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../i18n';
import { Described } from '../ui/Described';
import { Choice, Text } from '../ui/inputs';
import type { MenuKind } from './kinds';
import type { Structure } from './structure';

interface Props {
  structure: Structure;
  kinds: MenuKind[];
  onChange: (part: Partial<Structure>) => void;
}

const nameOf = (special: string): string => special.charAt(0) + special.slice(1).toLowerCase();

/** The gateway's descriptions mark code with backticks. */
const plain = (description: string): string => description.replace(/`([^`]*)`/g, '“$1”');

export function KindFields({ structure: { special, specialOptions }, kinds, onChange }: Props): JSX.Element {
  const [newName, setNewName] = useState('');
  const kind = kinds.find((other) => other.special === special);
  const listed = kind?.options ?? [];
  const isListed = (name: string): boolean => listed.some((option) => option.name === name);
  const indexOf = (name: string): number => specialOptions.findIndex((option) => option.name === name);
  const added = newName.trim().replace(/^special\./, '');
  const isKnown = isListed(added) || indexOf(added) >= 0;

  function set(name: string, value: string): void {
    const [index, option] = [indexOf(name), { name, value }];
    onChange({ specialOptions: index < 0 ? [...specialOptions, option] : specialOptions.with(index, option) });
  }
  const remove = (name: string): void =>
    onChange({ specialOptions: specialOptions.filter((option) => option.name !== name) });

  function add(event: SubmitEvent): void {
    event.preventDefault();
    set(added, '');
    setNewName('');
  }

  return (
    <fieldset class="box stack">
      <legend>{t('Pages to list')}</legend>
      <Choice
        label={t('Kind of menu')}
        value={special}
        options={(kinds.length ? kinds : [{ special }]).map((other) => [other.special, nameOf(other.special)])}
        onChange={(picked) => onChange({ special: picked })}
      />
      {kind && <p class="muted">{plain(kind.description)}</p>}
      {listed.length > 0 && (
        <div class="grid roomy">
          {listed.map(({ name, description }) => (
            <Text
              key={name}
              label={`special.${name}`}
              hint={plain(description)}
              value={specialOptions[indexOf(name)]?.value ?? ''}
              onChange={(value) => (value ? set(name, value) : remove(name))}
            />
          ))}
        </div>
      )}
      {specialOptions
        .filter(({ name }) => !isListed(name))
        .map(({ name, value }) => (
          <div key={name} class="line">
            <Text label={`special.${name}`} value={value} onChange={(typed) => set(name, typed)} />
            <button class="quiet remove" aria-label={t('Remove special.{name}', { name })} onClick={() => remove(name)}>
              ✕
            </button>
          </div>
        ))}
      {listed.length > 0 && (
        <form onSubmit={add}>
          <Described label={t('Name of another option')} error={isKnown ? t('It is already above.') : undefined}>
            {(description) => (
              <div class="line">
                <input
                  {...description}
                  class="grow"
                  spellcheck={false}
                  value={newName}
                  onInput={(event) => setNewName(event.currentTarget.value)}
                />
                <button disabled={!added || isKnown}>{t('Add option')}</button>
              </div>
            )}
          </Described>
        </form>
      )}
    </fieldset>
  );
}

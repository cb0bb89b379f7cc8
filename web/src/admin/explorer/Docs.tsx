import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../i18n';
import { Choice } from '../ui/inputs';
import { type Member, type Type, nameOf, print } from './schema';

/** Descriptions mark code with backticks. */
function Prose({ text }: { text: string | null }): JSX.Element {
  return <p class="muted">{text?.split('`').map((part, index) => (index % 2 ? <code>{part}</code> : part))}</p>;
}

export function Docs({ types }: { types: Type[] }): JSX.Element {
  const [trail, setTrail] = useState(['Query']);
  const shown = types.find(({ name }) => name === trail.at(-1));
  const open = (name: string): void => setTrail([...trail, name]);
  const entry = ({ name, type, defaultValue, description, args }: Member): JSX.Element => (
    <li key={name}>
      <code>
        <b>{name}</b>
        {type && ': '}
        {type && (
          <button class="link" onClick={() => open(nameOf(type))}>
            {print(type)}
          </button>
        )}
        {defaultValue && ` = ${defaultValue}`}
      </code>
      <Prose text={description} />
      {!!args?.length && <ul>{args.map(entry)}</ul>}
    </li>
  );
  return (
    <>
      <div class="bar">
        <button disabled={trail.length < 2} onClick={() => setTrail(trail.slice(0, -1))}>
          {t('Back')}
        </button>
        <Choice
          label={t('Type')}
          value={shown?.name ?? ''}
          onChange={open}
          options={types.filter(({ name }) => !name.startsWith('__')).map(({ name }) => [name, name])}
        />
      </div>
      <div class="docs" key={shown?.name}>
        <Prose text={shown?.description ?? null} />
        <ul>{(shown?.fields ?? shown?.inputFields ?? shown?.enumValues)?.map(entry)}</ul>
      </div>
    </>
  );
}

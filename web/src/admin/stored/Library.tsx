// The list of one kind of stored text, beside the one that is open.

import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mutate } from '../api';
import { useAction, useQuery } from '../hooks';
import { t } from '../i18n';
import { go, mayLeave } from '../route';
import { Ask, TextQuestion } from '../ui/Dialog';
import { Empty, Problem, When } from '../ui/states';
import { type Kind, queryName } from './kind';

interface Props<T> {
  kind: Kind;
  title: string;
  /** What `note` needs of each item. */
  fields: string;
  note: (item: T) => string;
  /** A path such as `Shop/Prices`. */
  folderOf?: (item: T) => string | null;
  open: string | undefined;
  tools?: (onChanged: () => void) => ComponentChildren;
  children: (name: string, onChanged: () => void) => ComponentChildren;
}

export function Library<T extends { name: string }>({
  kind,
  title,
  fields,
  note,
  folderOf,
  open,
  tools,
  children,
}: Props<T>): JSX.Element {
  const list = useQuery<{ all: T[]; deleted: { name: string }[] }>(
    `{ all: ${queryName(kind)}s { name ${fields} } deleted: deleted${kind.type}s { name } }`,
  );
  const [isCreating, setCreating] = useState(false);
  const restoring = useAction();
  const newButton = (
    <button class="primary" onClick={() => mayLeave() && setCreating(true)}>
      {kind.texts.create}
    </button>
  );

  /** The items at this depth, and then a list for each folder below it. */
  function folder(items: T[], depth: number): JSX.Element {
    const nameOf = (item: T): string | undefined => folderOf?.(item)?.split('/')[depth];
    const names = [...new Set(items.map(nameOf))].filter((name) => name !== undefined).sort();
    return (
      <ul class="items">
        {items
          .filter((item) => nameOf(item) === undefined)
          .map((item) => (
            <li key={item.name}>
              <a href={`#/${kind.section}/${item.name}`} aria-current={item.name === open ? 'page' : undefined}>
                {item.name} <small>{note(item)}</small>
              </a>
            </li>
          ))}
        {names.map((name) => (
          <li key={`${name}/`}>
            <details class="folder" open>
              <summary>{name}</summary>
              {folder(
                items.filter((item) => nameOf(item) === name),
                depth + 1,
              )}
            </details>
          </li>
        ))}
      </ul>
    );
  }

  function show(name: string): void {
    list.reload();
    go(kind.section, name);
  }

  async function create({ name = '', sample = '' }: Record<string, string>): Promise<void> {
    const input = { name, [kind.textField]: kind.samples[sample]?.text };
    await mutate(`$input: Create${kind.type}Input!`, `create${kind.type}(input: $input)`, { input });
    show(name);
  }

  async function restore(name: string): Promise<void> {
    await mutate('$name: String!', `restore${kind.type}(name: $name)`, { name });
    show(name);
  }

  return (
    <div class="split">
      <nav class="side stack" aria-label={title}>
        {newButton}
        <When loaded={list}>
          {({ all, deleted }) => (
            <>
              {folder(all, 0)}
              {deleted.length > 0 && (
                <details>
                  <summary>{t('Deleted ({count})', { count: deleted.length })}</summary>
                  {deleted.map(({ name }) => (
                    <div class="row spread" key={name}>
                      {name}
                      <button
                        class="quiet"
                        aria-label={t('Restore {name}', { name })}
                        onClick={() => mayLeave() && restoring.run(() => restore(name))}
                      >
                        {t('Restore')}
                      </button>
                    </div>
                  ))}
                  <Problem error={restoring.error} />
                </details>
              )}
            </>
          )}
        </When>
        {tools?.(list.reload)}
      </nav>
      <main class="work">
        {open ? (
          children(open, list.reload)
        ) : (
          <>
            <h1>{title}</h1>
            <Empty title={list.data?.all.length === 0 ? t('Nothing here yet') : kind.texts.noneOpen}>
              <p>{t('Pick one from the list, or start a new one from a sample.')}</p>
            </Empty>
          </>
        )}
      </main>
      {isCreating && (
        <Ask title={kind.texts.create} verb={t('Create')} onSubmit={create} onClose={() => setCreating(false)}>
          <TextQuestion label={t('Name')} name="name" />
          <fieldset class="stack">
            <legend>{t('Start from')}</legend>
            {Object.entries(kind.samples).map(([name, { description }], index) => (
              <label class="check">
                <input type="radio" name="sample" value={name} defaultChecked={index === 0} />
                <span>
                  {name} <small class="block">{description}</small>
                </span>
              </label>
            ))}
          </fieldset>
        </Ask>
      )}
    </div>
  );
}

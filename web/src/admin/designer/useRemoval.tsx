// Deletes a part, and first says what depends on it.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../i18n';
import { Ask } from '../ui/Dialog';
import { type YamlMap, isWithin } from '../yaml/values';
import { useDesigner } from './context';
import { titleOf, typeName } from './model/elements';
import { partOf } from './model/layout';
import { removeWithDocuments } from './model/outputs';
import { removePage } from './model/pages';
import { dependentsOf } from './model/references';
import { type Part, allParts, fieldPathOf, isFiller, isRow, pagePathOf, partAround } from './model/structure';

interface Props {
  title: string;
  note?: string;
  paths: string[];
  onDelete: () => void;
  onClose: () => void;
}

export function DependentsDialog({ title, note, paths, onDelete, onClose }: Props): JSX.Element {
  const { form } = useDesigner();
  return (
    <Ask
      title={t('Delete “{title}”?', { title })}
      verb={t('Delete')}
      isDanger
      onSubmit={async () => onDelete()}
      onClose={onClose}
    >
      {note && <p>{note}</p>}
      {paths.length > 0 && <p>{t('These parts depend on it. They will be marked until you have changed them:')}</p>}
      <ul class="bullets">
        {paths.map((path) => {
          const part = partAround(form, path);
          const named = partAround(form, fieldPathOf(path));
          return (
            <li>
              {titleOf(named)} <small>({typeName(part)})</small>
            </li>
          );
        })}
      </ul>
    </Ask>
  );
}

/** What is selected afterwards: the part before it on its page, or else the page before. */
function neighbourOf(form: YamlMap, { path, kind }: Part): YamlMap {
  const all = allParts(form);
  const before = all.slice(
    0,
    Math.max(
      0,
      all.findIndex((part) => part.path === path),
    ),
  );
  const fits = (part: Part): boolean =>
    path === pagePathOf(path)
      ? part.kind === 'page'
      : !isRow(part.node) && !isFiller(part.node) && (part.kind !== 'group' || !isWithin(path, part.path));
  return kind === 'output' ? partAround(form, pagePathOf(path)).node : (before.findLast(fits)?.node ?? form);
}

export function useRemoval(onRemoved?: () => void): { start: (part: Part) => void; dialog: JSX.Element | undefined } {
  const { form, fields, environment, edit } = useDesigner();
  const [asked, setAsked] = useState<{ part: Part; paths: string[] }>();

  const isPageWithFields = ({ kind, path }: Part): boolean =>
    kind === 'page' && fields.some((field) => isWithin(field.path, path));

  function remove(part: Part): void {
    const isDone = edit((draft) => {
      const next = part.kind === 'instance' ? partAround(draft, fieldPathOf(part.path)).node : neighbourOf(draft, part);
      if (part.kind === 'page') removePage(draft, part.path);
      else removeWithDocuments(draft, environment, part.path);
      return partOf(draft, next).node;
    });
    if (isDone) onRemoved?.();
  }

  return {
    start(part) {
      if (part.kind === 'form') return;
      const paths = dependentsOf(form, environment, part);
      if (paths.length || isPageWithFields(part)) setAsked({ part, paths });
      else remove(part);
    },
    dialog: asked && (
      <DependentsDialog
        title={titleOf(asked.part)}
        note={isPageWithFields(asked.part) ? t('The questions on this page are deleted too.') : undefined}
        paths={asked.paths}
        onDelete={() => remove(asked.part)}
        onClose={() => setAsked(undefined)}
      />
    ),
  };
}

// Picks what to add to a page.

import type { JSX } from 'preact';
import { useId, useLayoutEffect, useState } from 'preact/hooks';
import { t } from '../i18n';
import { Dialog } from '../ui/Dialog';
import { type YamlMap, mapOf } from '../yaml/values';
import { useDesigner } from './context';
import { type Insertable, imageHtml, insertablesForDocument, insertablesForPage } from './model/elements';
import type { Place } from './model/layout';
import { listAround } from './model/structure';
import { type Upload, addFile } from './upload';
import { UploadInput } from './UploadInput';

const MAX_IMAGE_WIDTH = 640;

interface Props {
  place: Place;
  onPick: (make: (form: YamlMap) => YamlMap, isGroup: boolean) => void;
  onClose: () => void;
}

function matching(all: Insertable[], search: string): Insertable[] {
  const words = search.trim().toLowerCase();
  const named = all.filter(({ name }) => name.toLowerCase().includes(words));
  return named.length ? named : all.filter(({ help }) => help.toLowerCase().includes(words));
}

export function InsertDialog({ place, onPick, onClose }: Props): JSX.Element {
  const { form, fields, environment } = useDesigner();
  const [search, setSearch] = useState('');
  const [index, setIndex] = useState(0);
  const [isUploading, setUploading] = useState(false);
  const id = useId();
  const list = listAround(form, place.side === 'inside' ? `${place.path}.groups.0` : place.path);
  const all = place.path.startsWith('pages') ? insertablesForPage(environment) : insertablesForDocument(fields, list);
  const shown = matching(all, search);
  useLayoutEffect(() => document.getElementById(`${id}-${index}`)?.scrollIntoView({ block: 'nearest' }), [index]);

  function pick(item: Insertable | undefined): void {
    if (!item || item.isImage) return setUploading(!!item);
    onClose();
    onPick(item.create, !!item.isGroup);
  }

  function addImage(upload: Upload): void {
    const width = `${Math.min(upload.width ?? MAX_IMAGE_WIDTH / 2, MAX_IMAGE_WIDTH)}`;
    onClose();
    onPick((draft) => mapOf({ html: imageHtml({ id: addFile(draft, upload), alt: '', width }) }), false);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: shown.length - 1 }[event.key];
    if (step === undefined && event.key !== 'Enter') return;
    event.preventDefault();
    if (step === undefined) pick(shown[index]);
    else setIndex((index + step) % shown.length || 0);
  }

  return (
    <Dialog title={t('Add to the form')} isWide={!isUploading} onClose={onClose}>
      {isUploading ? (
        <UploadInput label={t('Image')} help={t('A large image is made smaller.')} isImage onUpload={addImage} />
      ) : (
        <>
          <input
            role="combobox"
            aria-label={t('Search')}
            aria-expanded="true"
            aria-controls={id}
            aria-activedescendant={shown.length ? `${id}-${index}` : undefined}
            placeholder={t('Type to search, then press Enter')}
            autocomplete="off"
            value={search}
            onInput={({ currentTarget }) => (setSearch(currentTarget.value), setIndex(0))}
            onKeyDown={onKeyDown}
          />
          <div class="palette" id={id} role="listbox" aria-label={t('Add to the form')}>
            {[...new Set(shown.map(({ category }) => category))].map((category) => (
              <div role="group" aria-label={category}>
                <b aria-hidden="true">{category}</b>
                {shown.map(
                  (item, at) =>
                    item.category === category && (
                      <div role="option" id={`${id}-${at}`} aria-selected={at === index} onClick={() => pick(item)}>
                        {item.name} <small class="block">{item.help}</small>
                      </div>
                    ),
                )}
              </div>
            ))}
          </div>
          {!shown.length && <p class="muted">{t('Nothing has this name.')}</p>}
        </>
      )}
      <div class="row end">
        <button onClick={onClose}>{t('Cancel')}</button>
      </div>
    </Dialog>
  );
}

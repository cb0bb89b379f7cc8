// Every text of the form beside its translations.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../i18n';
import { Check } from '../ui/inputs';
import { Menu } from '../ui/Menu';
import { Empty } from '../ui/states';
import { type YamlMap, child, ensureMap, text } from '../yaml/values';
import { useDesigner } from './context';
import { addLanguage } from './model/pages';
import { LANGUAGES, keyIn } from './model/translations';

const CHARACTERS_PER_LINE = 55;

/** A text that is only code or only a number is the same in every language. */
const hasWords = (source: string): boolean =>
  /\p{L}/u.test(source.replace(/\{[{%].*?[}%]\}/gs, '').replace(/<(?!img[^>]*alt="[^"])[^>]*>/g, ''));

function translationOf(form: YamlMap, tag: string, source: string): string {
  const table = child(child(form, 'translations'), tag);
  return table ? text(table, keyIn(table, source) ?? source) : '';
}

export function TranslationsView(): JSX.Element {
  const { form, document, rendering, edit, endTyping } = useDesigner();
  /** Fixed when it is turned on, so that a row stays while it is typed into. */
  const [onlyThese, setOnlyThese] = useState<string[]>();
  const own = text(form, 'language') || 'en';
  const tags = [...(child(form, 'translations')?.keys() ?? [])].filter((tag) => tag !== own);
  const known = rendering?.texts ?? [];
  const position = (source: string): number => document.text.indexOf(source.split('\n')[0] ?? '') >>> 0;
  const sources = known.filter((source) => hasWords(source) || tags.some((tag) => translationOf(form, tag, source)));
  const leftOver = tags
    .flatMap((tag) => [...(child(child(form, 'translations'), tag)?.keys() ?? [])])
    .map((key) => key.trim());
  const all = [...new Set([...sources.toSorted((a, b) => position(a) - position(b)), ...leftOver])];
  const missingIn = (tag: string): string[] => sources.filter((source) => !translationOf(form, tag, source));

  function translate(tag: string, source: string, value: string): void {
    edit((draft) => {
      const table = ensureMap(ensureMap(draft, 'translations'), tag);
      const key = keyIn(table, source) ?? source;
      if (value) table.set(key, value);
      else table.delete(key);
    }, `translation ${tag} ${source}`);
  }

  function remove(tag: string): void {
    edit((draft) => {
      const tables = ensureMap(draft, 'translations');
      tables.delete(tag);
      if (!tables.size) draft.delete('translations');
    });
  }

  const others = Object.entries(LANGUAGES).filter(([tag]) => tag !== own && !tags.includes(tag));
  return (
    <section class="pane grow" aria-label={t('Translations')}>
      <div class="bar">
        {others.length > 0 && (
          <Menu
            label={t('Add a language')}
            items={others.map(([tag, label]) => ({ label, onPick: () => edit((draft) => addLanguage(draft, tag)) }))}
          />
        )}
        {tags.length > 0 && (
          <Check
            label={t('Only what is missing')}
            value={!!onlyThese}
            onChange={(isOn) => setOnlyThese(isOn ? tags.flatMap(missingIn) : undefined)}
          />
        )}
        <small class="grow">
          {t('Buttons and error messages are translated already. Keep what stands between {{ and }}.')}
        </small>
      </div>
      {tags.length ? (
        <div class="scroller">
          <table class="data translations">
            <thead>
              <tr>
                <th scope="col">{LANGUAGES[own]}</th>
                {tags.map((tag) => (
                  <th scope="col">
                    <div class="row">
                      {LANGUAGES[tag] ?? tag}
                      <span class={missingIn(tag).length ? 'badge warning' : 'badge'}>
                        {missingIn(tag).length ? t('{count} missing', { count: missingIn(tag).length }) : t('complete')}
                      </span>
                      <button
                        class="quiet"
                        aria-label={t('Delete {name}', { name: LANGUAGES[tag] ?? tag })}
                        onClick={() => remove(tag)}
                      >
                        ✕
                      </button>
                    </div>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {all
                .filter((source) => !onlyThese || onlyThese.includes(source))
                .map((source) => (
                  <tr key={source}>
                    <th scope="row" class="lines" lang={own}>
                      {source}{' '}
                      {rendering && !known.includes(source) && (
                        <span class="badge">{t('not among the form’s texts')}</span>
                      )}
                    </th>
                    {tags.map((tag) => {
                      const value = translationOf(form, tag, source);
                      const lines = (value.length > source.length ? value : source).split('\n');
                      return (
                        <td>
                          <textarea
                            class={value ? '' : 'missing'}
                            lang={tag}
                            aria-label={`${LANGUAGES[tag]}: ${source}`}
                            placeholder={t('Missing')}
                            rows={lines.reduce(
                              (sum, line) => sum + Math.ceil((line.length + 1) / CHARACTERS_PER_LINE),
                              0,
                            )}
                            value={value}
                            onInput={({ currentTarget }) => translate(tag, source, currentTarget.value)}
                            onBlur={endTyping}
                          />
                        </td>
                      );
                    })}
                  </tr>
                ))}
            </tbody>
          </table>
        </div>
      ) : (
        <Empty title={t('The form has one language')}>
          <p>{t('With a second, visitors get the one of their browser, and can switch.')}</p>
        </Empty>
      )}
    </section>
  );
}

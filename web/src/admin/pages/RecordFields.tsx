// The inputs of the properties panel.

import type { JSX } from 'preact';
import { useQuery } from '../hooks';
import { t } from '../i18n';
import { Described, type Description } from '../ui/Described';
import { titleOf } from './page';
import { PageInput, uidIn } from './pickers';
import { CHOICES, type Field, INCOMPLETE, LABELS, SHARED, type Values, fitsKind } from './record';
import { TimeInput } from './TimeInput';
import { INCOMPLETE_TIME } from './validation';

interface Props {
  values: Values;
  isTranslation: boolean;
  isNew: boolean;
  hasSlug: boolean;
  isReadOnly: boolean;
  error: { field: Field; message: string } | undefined;
  onChange: (part: Partial<Values>) => void;
}

type Flag = { [F in Field]: Values[F] extends boolean ? F : never }[Field];
type TextField = Exclude<Field, Flag>;
type Control = Description & { value: string; disabled: boolean; onInput: (event: Event) => void };

const FROM_PAGE = t('The same in every language. Change it in the default language.');

/** The title of the page whose uid is typed. */
function useTitle(typed: string): string | undefined {
  const uid = uidIn(typed);
  const { data, isLoading } = useQuery<{ page: { title: string } | null }>(
    uid ? 'query($uid: Int!) { page(uid: $uid, includeInvisible: true) { title } }' : null,
    { uid },
    200,
  );
  if (!uid || isLoading || !data) return undefined;
  return data.page ? t('This is “{title}”.', { title: titleOf(data.page) }) : t('There is no such page.');
}

export function RecordFields({
  values,
  isTranslation,
  isNew,
  hasSlug,
  isReadOnly,
  error,
  onChange,
}: Props): JSX.Element {
  const pageTitles = { shortcutUid: useTitle(values.shortcutUid), mountedUid: useTitle(values.mountedUid) };
  const isShared = (field: Field): boolean => isTranslation && SHARED.includes(field);
  const notes = (field: Field, hint?: string): { hint?: string; error?: string } => ({
    hint: isShared(field) ? FROM_PAGE : hint,
    error: error?.field === field ? error.message : undefined,
  });

  function labelled(
    field: TextField,
    hint: string | undefined,
    input: (control: Control) => JSX.Element,
  ): JSX.Element | null {
    if (!fitsKind(field, values)) return null;
    const onInput = (event: Event): void => onChange({ [field]: (event.target as HTMLInputElement).value });
    return (
      <Described key={field} label={LABELS[field]} {...notes(field, hint)}>
        {(description) =>
          input({ ...description, value: values[field], disabled: isReadOnly || isShared(field), onInput })
        }
      </Described>
    );
  }

  const text = (field: TextField, hint?: string): JSX.Element | null =>
    labelled(field, hint, (control) => <input {...control} autocomplete="off" />);

  const choice = (field: keyof typeof CHOICES): JSX.Element | null =>
    labelled(field, undefined, (control) => (
      <select {...control}>
        {Object.entries(CHOICES[field]).map(([value, label]) => (
          <option value={value}>{label}</option>
        ))}
      </select>
    ));

  const page = (field: keyof typeof pageTitles, hint: string): JSX.Element | null =>
    labelled(field, pageTitles[field] ?? hint, (control) => <PageInput {...control} />);

  const time = (field: 'startTime' | 'endTime', hint: string): JSX.Element => (
    <Described
      key={field}
      label={LABELS[field]}
      {...notes(field, hint)}
      {...(values[field] === INCOMPLETE && { error: INCOMPLETE_TIME })}
    >
      {(description) => (
        <TimeInput
          {...description}
          label={LABELS[field]}
          value={values[field]}
          disabled={isReadOnly}
          onChange={(value) => onChange({ [field]: value })}
        />
      )}
    </Described>
  );

  const flag = (field: Flag): JSX.Element | false =>
    fitsKind(field, values) && (
      <Described key={field} label={LABELS[field]} isCheck {...notes(field)}>
        {(description) => (
          <input
            {...description}
            type="checkbox"
            checked={values[field]}
            disabled={isReadOnly || isShared(field)}
            onChange={(event) => onChange({ [field]: event.currentTarget.checked })}
          />
        )}
      </Described>
    );

  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const targetHint =
    values.shortcutMode === 'SELECTED' ? t('Type a word of its title, or its uid.') : t('Empty starts from this page.');
  return (
    <>
      <div class="grid roomy">
        {text('title')}
        {text(
          'navTitle',
          values.navTitle ? t('Menus show this instead of the title.') : t('If empty, menus show the title.'),
        )}
        {text('subtitle')}
      </div>
      {hasSlug &&
        text(
          'slug',
          isNew
            ? t('If empty, it is made from the title.')
            : t('Links to the old address stop working if you change it.'),
        )}
      {labelled('description', t('The summary for search engines.'), (control) => (
        <textarea {...control} rows={2} />
      ))}
      <fieldset class="box stack">
        <legend>{t('Visibility')}</legend>
        {flag('hidden')}
        {flag('navHide')}
        <div class="grid roomy">
          {time('startTime', t('In your time zone ({zone}). Empty means at once.', { zone }))}
          {time('endTime', t('Empty means for ever.'))}
        </div>
        {flag('extendToSubpages')}
      </fieldset>
      <fieldset class="box stack">
        <legend>{t('Behaviour')}</legend>
        <div class="grid roomy">
          {choice('kind')}
          {labelled('doktype', undefined, (control) => (
            <input {...control} type="number" min={1} max={2 ** 31 - 1} required />
          ))}
          {choice('shortcutMode')}
          {page('shortcutUid', targetHint)}
          {page('mountedUid', t('Its subpages appear here. Type a word of its title, or its uid.'))}
          {text('url', t('Such as https://example.org/'))}
        </div>
        {flag('mountReplaces')}
      </fieldset>
    </>
  );
}

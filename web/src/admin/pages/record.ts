// What is stored for a page in one language, and the same as the inputs of the properties panel hold it.

import { ApiError } from '../api';
import { t } from '../i18n';
import { uidIn } from './pickers';

export interface PageRecord {
  language: number;
  version: string;
  title: string;
  navTitle: string;
  subtitle: string;
  description: string;
  /** `null` before TYPO3 9. */
  slug: string | null;
  hidden: boolean;
  navHide: boolean;
  kind: string;
  doktype: number;
  startTime: string | null;
  endTime: string | null;
  extendToSubpages: boolean;
  shortcutUid: number;
  shortcutMode: string;
  mountedUid: number;
  mountReplaces: boolean;
  url: string;
}

export type Field = Exclude<keyof PageRecord, 'language' | 'version'>;
export type Values = { [F in Field]: PageRecord[F] extends boolean ? boolean : string };

/** Stands for a half-typed time, which must not be taken for no time. */
export const INCOMPLETE = 'incomplete';

export const LABELS: Record<Field, string> = {
  title: t('Title'),
  navTitle: t('Title in menus'),
  subtitle: t('Subtitle'),
  description: t('Description'),
  slug: t('Address (slug)'),
  hidden: t('Hide from visitors'),
  navHide: t('Leave out of menus'),
  kind: t('Type of page'),
  doktype: t('Type number (doktype)'),
  startTime: t('Publish from'),
  endTime: t('Publish until'),
  extendToSubpages: t('Hiding, times and access also apply to subpages'),
  shortcutUid: t('Target page'),
  shortcutMode: t('Leads to'),
  mountedUid: t('Mounted page'),
  mountReplaces: t('Show the mounted page in its place in menus'),
  url: t('Link URL'),
};
export const FIELDS = Object.keys(LABELS) as Field[];
export const RECORDS = `records { language version ${FIELDS.join(' ')} }`;

export const CHOICES = {
  kind: {
    STANDARD: t('Standard page'),
    SHORTCUT: t('Shortcut to another page'),
    LINK: t('Link to a URL'),
    MOUNT_POINT: t('Mount point'),
    FOLDER: t('Folder'),
    SPACER: t('Spacer in menus'),
    BACKEND_SECTION: t('Backend section'),
    RECYCLER: t('Recycler'),
    CUSTOM: t('Custom type'),
  },
  shortcutMode: {
    SELECTED: t('The target page'),
    FIRST_SUBPAGE: t('The first subpage'),
    RANDOM_SUBPAGE: t('A random subpage'),
    PARENT: t('The parent page'),
  },
};

const ONLY_FOR_KIND: Partial<Record<Field, string>> = {
  doktype: 'CUSTOM',
  shortcutUid: 'SHORTCUT',
  shortcutMode: 'SHORTCUT',
  mountedUid: 'MOUNT_POINT',
  mountReplaces: 'MOUNT_POINT',
  url: 'LINK',
};

/** A translation always takes these from its page. */
export const SHARED: Field[] = ['extendToSubpages', 'mountedUid', 'mountReplaces'];

export function fitsKind(field: Field, { kind }: Values): boolean {
  return (ONLY_FOR_KIND[field] ?? kind) === kind;
}

/** As a `datetime-local` input takes it. The seconds are cut, which is safe because only changes are sent. */
function localTime(time: string | null): string {
  if (!time) return '';
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function valuesOf(record: PageRecord): Values {
  return {
    ...record,
    slug: record.slug ?? '',
    doktype: record.kind === 'CUSTOM' ? `${record.doktype}` : '',
    startTime: localTime(record.startTime),
    endTime: localTime(record.endTime),
    shortcutUid: `${record.shortcutUid || ''}`,
    mountedUid: `${record.mountedUid || ''}`,
  };
}

/** What `createPageTranslation` stores where it is told nothing. */
export function newTranslation(page: PageRecord): Values {
  return { ...valuesOf(page), title: '', navTitle: '', subtitle: '', description: '', slug: '', hidden: true };
}

export function differences(one: Values, other: Values): Field[] {
  return FIELDS.filter((field) => one[field] !== other[field]);
}

function inputValue(field: Field, values: Values): string | number | boolean | null {
  if (field === 'startTime' || field === 'endTime') return values[field] ? new Date(values[field]).toISOString() : null;
  if (field === 'doktype') return Number(values.doktype);
  if (field !== 'shortcutUid' && field !== 'mountedUid') return values[field];
  const uid = values[field].trim() ? uidIn(values[field]) : 0;
  if (uid === null) throw new ApiError(t('pick a page from the suggestions, or type its uid'), 'INVALID', field);
  return uid;
}

/** The part of a mutation's input that turns `stored` into `wanted`. */
export function inputFor(stored: Values, wanted: Values): object {
  const fields = differences(stored, wanted).filter(
    // A custom type is set by its number alone.
    (field) => fitsKind(field, wanted) && !(field === 'kind' && wanted.kind === 'CUSTOM'),
  );
  return Object.fromEntries(fields.map((field) => [field, inputValue(field, wanted)]));
}

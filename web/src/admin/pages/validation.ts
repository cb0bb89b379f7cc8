// What the properties panel refuses, although the gateway would store it.

import { ApiError } from '../api';
import { t } from '../i18n';
import { uidIn } from './pickers';
import { type Field, INCOMPLETE, type Values, differences } from './record';

export const INCOMPLETE_TIME = t('The date or the time is incomplete. Fill in both, or remove them with ✕.');

const WHOLE_URL = /^([a-z][a-z\d+.-]*:\/\/|\/\/[^/]+\.|www\.)/i;

/** Looks only at changed fields, so that an old oddity does not block other edits. */
export function findMistake(uid: number, stored: Values, wanted: Values): ApiError | undefined {
  const changed = differences(stored, wanted);
  const touches = (...fields: Field[]): boolean => fields.some((field) => changed.includes(field));
  const mistake = (field: Field, message: string): ApiError => new ApiError(message, 'INVALID', field);
  const { kind, startTime, endTime } = wanted;

  if (startTime === INCOMPLETE) return mistake('startTime', INCOMPLETE_TIME);
  if (endTime === INCOMPLETE) return mistake('endTime', INCOMPLETE_TIME);
  if (touches('slug')) {
    const slug = wanted.slug.trim();
    if (WHOLE_URL.test(slug)) return mistake('slug', t('Give only the path, such as /visit/tickets, not a whole URL.'));
    if (slug !== '/' && !/[\p{L}\p{N}]/u.test(slug))
      return mistake('slug', t('The address needs a letter or a digit.'));
  }
  if (touches('startTime', 'endTime') && startTime && endTime && new Date(endTime) < new Date(startTime)) {
    return mistake('endTime', t('The end is before the start, so the page would never be published.'));
  }
  if (kind === 'LINK' && touches('kind', 'url') && !wanted.url.trim()) return mistake('url', t('A link needs a URL.'));
  if (kind === 'SHORTCUT' && wanted.shortcutMode === 'SELECTED' && touches('kind', 'shortcutMode', 'shortcutUid')) {
    const target = uidIn(wanted.shortcutUid);
    if (!target) return mistake('shortcutUid', t('A shortcut needs a target. Pick a suggestion, or type a uid.'));
    if (target === uid) return mistake('shortcutUid', t('A shortcut cannot lead to itself.'));
  }
  return undefined;
}

// The place in the app lives in the URL's fragment, such as `#/profiles/footer`.

import { useEffect, useState } from 'preact/hooks';
import { useEvent } from './hooks';
import { t } from './i18n';

let hasUnsavedWork = false;

/** `warnings` are about other work than that on the screen. */
export function mayLeave(warnings: string[] = []): boolean {
  const all = hasUnsavedWork ? [t('Your changes are not saved.'), ...warnings] : warnings;
  return !all.length || confirm([...all, t('Leave anyway?')].join(' '));
}

/** Leaves without asking: the caller has dealt with the unsaved work. */
export function go(...parts: string[]): void {
  hasUnsavedWork = false;
  location.hash = `#/${parts.join('/')}`;
}

export function useLeaveGuard(isUnsaved: boolean): void {
  hasUnsavedWork = isUnsaved;
  useEffect(() => () => void (hasUnsavedWork = false), []);
  useEvent('beforeunload', (event) => isUnsaved && event.preventDefault());
}

export function useRoute(): string[] {
  const [hash, setHash] = useState(location.hash);
  useEvent('hashchange', () => {
    if (mayLeave()) setHash(location.hash);
    else history.pushState(null, '', hash);
  });
  return hash.split('/').slice(1);
}

// Loading, empty and error states.

import type { ComponentChildren, JSX } from 'preact';
import type { Loaded } from '../hooks';
import { locale, t } from '../i18n';

export function Problem({ error, retry }: { error: Error | undefined; retry?: () => void }): JSX.Element | null {
  if (!error) return null;
  return (
    <div class="notice error" role="alert">
      <span>{error.message}</span>
      {retry && (
        <button type="button" onClick={retry}>
          {t('Try again')}
        </button>
      )}
    </div>
  );
}

/** Without `onClose`, it stays until its cause ends. */
export function Toast({ error, onClose }: { error: Error | undefined; onClose?: () => void }): JSX.Element | null {
  if (!error) return null;
  return (
    <div class="notice error toast" role="alert">
      {error.message}
      {onClose && <button onClick={onClose}>{t('Close')}</button>}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children}
    </div>
  );
}

/** Shows the data once it is there, and keeps showing it below a later error. */
export function When<T>({
  loaded,
  children,
}: {
  loaded: Loaded<T>;
  children: (data: T) => ComponentChildren;
}): JSX.Element {
  return (
    <>
      <Problem error={loaded.error} retry={loaded.reload} />
      {loaded.data ? children(loaded.data) : !loaded.error && <Loading />}
    </>
  );
}

export function Loading(): JSX.Element {
  return (
    <p class="loading" role="status">
      {t('Loading…')}
    </p>
  );
}

export function Time({ of }: { of: string }): JSX.Element {
  return <time dateTime={of}>{new Date(of).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' })}</time>;
}

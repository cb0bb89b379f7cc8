import type { JSX } from 'preact';
import { t } from '../i18n';
import type { Finding } from './findings';

export function FindingMark({ isError }: { isError: boolean }): JSX.Element {
  return <span class={isError ? 'mark error' : 'mark'} role="img" aria-label={isError ? t('Error') : t('Warning')} />;
}

export function FindingList({ all }: { all: Finding[] }): JSX.Element {
  return (
    <div class="stack tight finding-list" role="status">
      {all.map(({ isError, text }) => (
        <p class={isError ? 'notice error' : 'notice'}>{text}</p>
      ))}
    </div>
  );
}

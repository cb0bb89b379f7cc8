import type { JSX } from 'preact';
import type { Diagnostic } from '../api';
import { t } from '../i18n';

/** The errors and warnings of a text, each leading to its line. */
export function Findings({ all, onPick }: { all: Diagnostic[]; onPick: (found: Diagnostic) => void }): JSX.Element {
  return (
    <div class="findings" role="status">
      {all.length === 0 && <p class="muted">{t('No errors or warnings')}</p>}
      {all.map((found) => (
        <button class={found.severity.toLowerCase()} onClick={() => onPick(found)}>
          <b>
            {found.severity === 'ERROR'
              ? t('Error, line {line}', { line: found.line })
              : t('Warning, line {line}', { line: found.line })}
          </b>{' '}
          {found.message} {found.hint && <span class="muted">({found.hint})</span>}
        </button>
      ))}
    </div>
  );
}

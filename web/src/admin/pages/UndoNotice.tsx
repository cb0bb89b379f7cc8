import type { JSX } from 'preact';
import { useEvent } from '../hooks';
import { t } from '../i18n';
import { isDialogOpen } from '../ui/Dialog';

interface Props {
  /** What was last done. */
  message: string | undefined;
  onUndo: (() => void) | undefined;
  onClose: () => void;
}

export function UndoNotice({ message, onUndo, onClose }: Props): JSX.Element {
  useEvent<KeyboardEvent>('keydown', (event) => {
    if (!onUndo || event.key !== 'z' || event.shiftKey || !(event.ctrlKey || event.metaKey)) return;
    // In an input, the key undoes typing.
    if (isDialogOpen() || (event.target as Element).closest('input, textarea, select')) return;
    event.preventDefault();
    onUndo();
  });
  // The live region is always there, since screen readers miss one that appears with its text.
  return (
    <div class="undo" role="status">
      {message && (
        <div class="notice good">
          <span class="grow">{message}</span>
          {onUndo && (
            <button aria-keyshortcuts="Control+Z Meta+Z" onClick={onUndo}>
              {t('Undo')}
            </button>
          )}
          <button class="quiet" aria-label={t('Close this notice')} onClick={onClose}>
            ✕
          </button>
        </div>
      )}
    </div>
  );
}

// Steps through a connection, one part at a time.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../i18n';

export interface PageInfo {
  hasNextPage: boolean;
  endCursor: string | null;
}

export const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';

export function usePager(): { after: string | null; buttons: (info: PageInfo | undefined) => JSX.Element | false } {
  const [cursors, setCursors] = useState<(string | null)[]>([]);
  return {
    after: cursors.at(-1) ?? null,
    buttons: (info) =>
      (cursors.length > 0 || !!info?.hasNextPage) && (
        <div class="bar">
          <button disabled={cursors.length === 0} onClick={() => setCursors(cursors.slice(0, -1))}>
            {t('Newer')}
          </button>
          <button disabled={!info?.hasNextPage} onClick={() => setCursors([...cursors, info?.endCursor ?? null])}>
            {t('Older')}
          </button>
        </div>
      ),
  };
}

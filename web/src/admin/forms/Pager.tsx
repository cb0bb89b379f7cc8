// Steps through a connection, one part at a time.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../i18n';

export interface PageInfo {
  hasNextPage: boolean;
  endCursor: string | null;
}

export const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';

/** It starts again when `list` changes. */
export function usePager(
  list = '',
  [back, on] = [t('Newer'), t('Older')],
): { after: string | null; buttons: (info: PageInfo | undefined) => JSX.Element | false } {
  const [state, setState] = useState({ list, cursors: [] as (string | null)[] });
  const cursors = state.list === list ? state.cursors : [];
  const setCursors = (changed: (string | null)[]): void => setState({ list, cursors: changed });
  return {
    after: cursors.at(-1) ?? null,
    buttons: (info) =>
      (cursors.length > 0 || !!info?.hasNextPage) && (
        <div class="bar">
          <button disabled={cursors.length === 0} onClick={() => setCursors(cursors.slice(0, -1))}>
            {back}
          </button>
          <button disabled={!info?.hasNextPage} onClick={() => setCursors([...cursors, info?.endCursor ?? null])}>
            {on}
          </button>
        </div>
      ),
  };
}

// The options that say where a menu starts, and which of its pages it keeps.

import type { JSX } from 'preact';
import { Check, Count, Numbers, Text } from '../ui/inputs';
import { FIELD_LIST, binder } from './ElementFields';
import type { Structure } from './structure';

interface Props {
  structure: Structure;
  onChange: (structure: Structure) => void;
}

export function MenuFields({ structure, onChange }: Props): JSX.Element {
  const bind = binder(structure, onChange);
  return (
    <fieldset class="box stack">
      <legend>Start, order and limits</legend>
      <div class="grid roomy">
        <Count label="Always start at page" hint="A uid. If empty, the requested page counts." {...bind('startPid')} />
        <Count
          label="Start at level"
          hint="0 is the site's root, and -1 the requested page."
          isSigned
          {...bind('entryLevel')}
        />
        <Count label="First item" hint="Of each list, counted from 1." {...bind('begin')} />
        <Count label="Item limit" hint="In each list, or in each part of a sitemap." {...bind('maxItems')} />
        <Text
          label="Sort by"
          hint="Columns, such as “crdate DESC, title”."
          list={FIELD_LIST}
          {...bind('alternativeSortingField')}
        />
        <Numbers label="Always active pages" hint="Uids, with commas between." {...bind('alwaysActivePidList')} />
        <Text
          label="Link restricted pages to"
          hint="Lists pages of other groups too. Give the uid of the login page, or NONE to keep their own links."
          {...bind('showAccessRestrictedPages')}
        />
        {(structure.showAccessRestrictedPages || structure.accessRestrictedParams) && (
          <Text
            label="Parameters of that link"
            hint="Such as &return=###RETURN_URL###&page=###PAGE_ID###"
            {...bind('accessRestrictedParams')}
          />
        )}
      </div>
      <Check label="Expand all branches, not only the active one" {...bind('expandAll')} />
      <Check label="Leave out what TYPO3's menus do" {...bind('actLikeMenu')} />
      <Check label="Keep pages marked as not in menus" {...bind('includeNotInMenu')} />
    </fieldset>
  );
}

// The options that say where a menu starts, and which of its pages it keeps.

import type { JSX } from 'preact';
import { t } from '../i18n';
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
      <legend>{t('Start, order and limits')}</legend>
      <div class="grid roomy">
        <Count
          label={t('Always start at page')}
          hint={t('A uid. If empty, the requested page counts.')}
          {...bind('startPid')}
        />
        <Count
          label={t('Start at level')}
          hint={t("0 is the site's root, and -1 the requested page.")}
          isSigned
          {...bind('entryLevel')}
        />
        <Count label={t('First item')} hint={t('Of each list, counted from 1.')} {...bind('begin')} />
        <Count label={t('Item limit')} hint={t('In each list, or in each part of a sitemap.')} {...bind('maxItems')} />
        <Text
          label={t('Sort by')}
          hint={t('Columns, such as “crdate DESC, title”.')}
          list={FIELD_LIST}
          {...bind('alternativeSortingField')}
        />
        <Numbers
          label={t('Always active pages')}
          hint={t('Uids, with commas between.')}
          {...bind('alwaysActivePidList')}
        />
        <Text
          label={t('Link restricted pages to')}
          hint={t('Lists pages of other groups too. Give the uid of the login page, or NONE to keep their own links.')}
          {...bind('showAccessRestrictedPages')}
        />
        {(structure.showAccessRestrictedPages || structure.accessRestrictedParams) && (
          <Text
            label={t('Parameters of that link')}
            hint={t('Such as &return=###RETURN_URL###&page=###PAGE_ID###')}
            {...bind('accessRestrictedParams')}
          />
        )}
      </div>
      <Check label={t('Expand all branches, not only the active one')} {...bind('expandAll')} />
      <Check label={t("Leave out what TYPO3's menus do")} {...bind('actLikeMenu')} />
      <Check label={t('Keep pages marked as not in menus')} {...bind('includeNotInMenu')} />
    </fieldset>
  );
}

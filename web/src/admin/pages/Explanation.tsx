// The answer to "why is this not in my menu?".

import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useQuery } from '../hooks';
import { t } from '../i18n';
import { Choice } from '../ui/inputs';
import { When } from '../ui/states';
import { GroupsPicker, LanguagePicker, PagePicker } from './pickers';

interface Absence {
  message: string;
  pageUid: number;
}

interface Answer {
  page: { absence: Absence | null; language: number; contentLanguage: number } | null;
  explain: Absence | null;
}

const EXPLAIN = `query($uid: Int!, $language: Int!, $profile: String, $start: Int, $groups: [Int!]!) {
  page(uid: $uid, language: $language, includeInvisible: true) { language contentLanguage absence { message pageUid } }
  explain(uid: $uid, language: $language, profile: $profile, startUid: $start, groups: $groups) { message pageUid }
}`;

interface Props {
  uid: number;
  /** Counts the changes to the tree. */
  changes: number;
  language: number;
  onLanguage: (language: number) => void;
  onSelect: (uid: number) => void;
}

export function Explanation({ uid, changes, language, onLanguage, onSelect }: Props): JSX.Element {
  const [profile, setProfile] = useState('default');
  const [start, setStart] = useState<number | null>(null);
  const [groups, setGroups] = useState<number[]>([]);
  const profiles = useQuery<{ profiles: { name: string }[] }>('{ profiles { name } }').data?.profiles ?? [];
  const loaded = useQuery<Answer>(EXPLAIN, { uid, language, profile, start, groups }, 60);
  useEffect(() => void (changes && loaded.reload()), [changes]);

  const verdict = (absence: Absence | null | undefined, yes: string, no: (reason: string) => string): JSX.Element => (
    <p class={absence ? 'notice' : 'notice good'}>
      <span>{absence ? no(absence.message) : yes}</span>
      {absence && absence.pageUid !== uid && (
        <button onClick={() => onSelect(absence.pageUid)}>{t('Show page {uid}', { uid: absence.pageUid })}</button>
      )}
    </p>
  );

  return (
    <section class="stack" aria-label={t('Explanation')} aria-busy={loaded.isLoading}>
      <h3>{t('Why is this page in my menu, or not?')}</h3>
      <div class="grid">
        <Choice
          label={t('Profile')}
          value={profile}
          onChange={setProfile}
          options={profiles.map(({ name }) => [name, name])}
        />
        <LanguagePicker value={language} onChange={onLanguage} />
        <PagePicker label={t('Requested page')} placeholder={t('Home page')} onChange={setStart} />
        <GroupsPicker value={groups} onChange={setGroups} />
      </div>
      <When loaded={loaded}>
        {({ page, explain }) => (
          <div class="stack" role="status">
            {page && !page.absence && page.contentLanguage !== page.language && (
              <p class="notice">
                {t('Its translation is missing or not visible, so visitors get it in a fallback language.')}
              </p>
            )}
            {/* `Page.absence` speaks of visitors without a login, which would contradict the verdict for groups. */}
            {groups.length === 0 &&
              verdict(page?.absence, t('Visitors can open it.'), (reason) =>
                t('Visitors cannot open it: {reason}.', { reason }),
              )}
            {(groups.length > 0 || JSON.stringify(explain) !== JSON.stringify(page?.absence ?? false)) &&
              verdict(explain, t('It is in this menu.'), (reason) =>
                t('It is not in this menu: {reason}.', { reason }),
              )}
          </div>
        )}
      </When>
    </section>
  );
}

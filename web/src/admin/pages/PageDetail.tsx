// One page, and the answer to "why is this not in my menu?".

import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useQuery } from '../hooks';
import { Choice } from '../ui/inputs';
import { Empty, Time, When } from '../ui/states';
import type { Command, Editing } from './editing';
import { Marks, PAGE, type Page, titleOf } from './page';
import { LanguagePicker, PagePicker } from './pickers';

interface Absence {
  message: string;
  pageUid: number;
}

interface Detail {
  page:
    | (Page & { url: string | null; rootline: { uid: number; title: string }[]; translations: { title: string }[] })
    | null;
  inLanguage: { absence: Absence | null } | null;
  explain: Absence | null;
}

const DETAIL = `query($uid: Int!, $language: Int!, $profile: String, $start: Int) {
  page(uid: $uid, includeInvisible: true) { ${PAGE} url rootline { uid title } translations { title } }
  inLanguage: page(uid: $uid, language: $language, includeInvisible: true) { absence { message pageUid } }
  explain(uid: $uid, language: $language, profile: $profile, startUid: $start) { message pageUid }
}`;

interface Props {
  uid: number;
  /** Counts the changes to the tree. */
  changes: number;
  editing: Editing | undefined;
  onSelect: (uid: number) => void;
}

export function PageDetail({ uid, changes, editing, onSelect }: Props): JSX.Element {
  const [profile, setProfile] = useState('default');
  const [language, setLanguage] = useState(0);
  const [start, setStart] = useState<number | null>(null);
  const profiles = useQuery<{ profiles: { name: string }[] }>('{ profiles { name } }').data?.profiles ?? [];
  const loaded = useQuery<Detail>(DETAIL, { uid, language, profile, start }, 60);
  useEffect(() => void (changes && loaded.reload()), [changes]);

  const verdict = (absence: Absence | null | undefined, yes: string, no: string): JSX.Element => (
    <p class={absence ? 'notice' : 'notice good'}>
      <span>{absence ? `${no}: ${absence.message}.` : yes}</span>
      {absence && absence.pageUid !== uid && (
        <button onClick={() => onSelect(absence.pageUid)}>Show page {absence.pageUid}</button>
      )}
    </p>
  );

  function buttons(page: Page): JSX.Element {
    const commands: [Command, string][] = page.deleted
      ? [['restore', 'Restore']]
      : [
          ['create', 'New subpage'],
          ['rename', 'Rename'],
          ['hide', page.hidden ? 'Show' : 'Hide'],
          ['move', 'Move'],
          ['delete', 'Delete'],
        ];
    return (
      <div class="row">
        {commands.map(([command, label]) => (
          <button key={command} onClick={() => editing?.start(command, page)}>
            {label}
          </button>
        ))}
      </div>
    );
  }

  return (
    <When loaded={loaded}>
      {({ page, inLanguage, explain }) =>
        page ? (
          <div class="stack" aria-busy={loaded.isLoading}>
            <div>
              <p class="muted">{page.rootline.slice(0, -1).map(titleOf).join(' › ') || 'Top of the site'}</p>
              <div class="row">
                <h2 class="large">{titleOf(page)}</h2>
                <Marks page={page} />
              </div>
            </div>
            {editing ? (
              buttons(page)
            ) : (
              <p class="muted">Start the gateway with --allow-page-writes to edit pages here.</p>
            )}
            <dl class="facts">
              <dt>Uid</dt>
              <dd>{page.uid}</dd>
              <dt>URL</dt>
              <dd>{page.url ?? 'None'}</dd>
              <dt>Translations</dt>
              <dd>{page.translations.map(titleOf).join(', ') || 'None'}</dd>
              <dt>Published</dt>
              <dd>
                {page.startTime && (
                  <>
                    from <Time of={page.startTime} />{' '}
                  </>
                )}
                {page.endTime && (
                  <>
                    until <Time of={page.endTime} />
                  </>
                )}
                {!page.startTime && !page.endTime && 'Without a time limit'}
              </dd>
            </dl>
            <h3>Why is this page in my menu, or not?</h3>
            <div class="grid">
              <Choice
                label="Profile"
                value={profile}
                onChange={setProfile}
                options={profiles.map(({ name }) => [name, name])}
              />
              <LanguagePicker value={language} onChange={setLanguage} />
              <PagePicker label="Requested page" placeholder="Home page" onChange={setStart} />
            </div>
            <div class="stack" role="status">
              {verdict(inLanguage?.absence, 'Visitors can open it.', 'Visitors cannot open it')}
              {JSON.stringify(explain) !== JSON.stringify(inLanguage?.absence ?? false) &&
                verdict(explain, 'It is in this menu.', 'It is not in this menu')}
            </div>
          </div>
        ) : (
          <Empty title={`Page ${uid} does not exist`} />
        )
      }
    </When>
  );
}

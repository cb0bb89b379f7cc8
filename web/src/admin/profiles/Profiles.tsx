import type { JSX } from 'preact';
import { typoscript } from '../code/typoscript';
import { t } from '../i18n';
import type { Kind } from '../stored/kind';
import { Library } from '../stored/Library';
import { Workspace } from '../stored/Workspace';
import { type Profile, ProfileEditor } from './ProfileEditor';
import { SAMPLES } from './samples';

const KIND: Kind = {
  type: 'Profile',
  texts: {
    create: t('New profile'),
    noneOpen: t('No profile is open'),
    missing: (name) => t('There is no profile named {name}', { name }),
  },
  section: 'profiles',
  textField: 'typoscript',
  language: typoscript,
  samples: SAMPLES,
};

function note({ typeNum, revision }: Profile): string {
  return [revision === 0 && t('built in'), typeNum !== null && t('type {number}', { number: typeNum })]
    .filter(Boolean)
    .join(' · ');
}

export function Profiles({ path: [open] }: { path: string[] }): JSX.Element {
  return (
    <Library kind={KIND} title={t('Profiles')} fields="typeNum revision" note={note} open={open}>
      {(name, onChanged) => (
        <Workspace<Profile> key={name} kind={KIND} name={name} fields="typeNum" canRename onChanged={onChanged}>
          {(draft) => <ProfileEditor draft={draft} />}
        </Workspace>
      )}
    </Library>
  );
}

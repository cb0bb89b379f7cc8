import type { JSX } from 'preact';
import { typoscript } from '../code/typoscript';
import type { Kind } from '../stored/kind';
import { Library } from '../stored/Library';
import { Workspace } from '../stored/Workspace';
import { type Profile, ProfileEditor } from './ProfileEditor';
import { SAMPLES } from './samples';

const KIND: Kind = {
  type: 'Profile',
  noun: 'profile',
  section: 'profiles',
  textField: 'typoscript',
  language: typoscript,
  samples: SAMPLES,
};

function note({ typeNum, revision }: Profile): string {
  return [revision === 0 && 'built in', typeNum !== null && `type ${typeNum}`].filter(Boolean).join(' · ');
}

export function Profiles({ path: [open] }: { path: string[] }): JSX.Element {
  return (
    <Library kind={KIND} title="Profiles" fields="typeNum revision" note={note} open={open}>
      {(name, onChanged) => (
        <Workspace<Profile> key={name} kind={KIND} name={name} fields="typeNum" canRename onChanged={onChanged}>
          {(draft) => <ProfileEditor draft={draft} />}
        </Workspace>
      )}
    </Library>
  );
}

// The choice after someone else has saved the same record first.

import type { JSX } from 'preact';
import { Dialog } from '../ui/Dialog';
import { CHOICES, FIELDS, type Field, LABELS, type Values } from './record';

interface Props {
  theirs: Values;
  /** The fields that they have changed. */
  theirFields: Field[];
  typed: Partial<Values>;
  onKeepMine: () => void;
  onTakeTheirs: () => void;
  onClose: () => void;
}

function inWords(field: Field, value: string | boolean): string {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (!value) return '(empty)';
  if (field === 'startTime' || field === 'endTime') {
    return new Date(value).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  }
  const choices: Partial<Record<Field, Record<string, string>>> = CHOICES;
  return choices[field]?.[value] ?? value;
}

export function RecordConflict({ theirs, theirFields, typed, onKeepMine, onTakeTheirs, onClose }: Props): JSX.Element {
  return (
    <Dialog title="Someone else has saved meanwhile" isWide onClose={onClose}>
      <p>Saving writes only the fields that you have changed. Their other changes stay.</p>
      <table class="comparison">
        <thead>
          <tr>
            <th scope="col">Field</th>
            <th scope="col">Saved now</th>
            <th scope="col">Yours</th>
          </tr>
        </thead>
        <tbody>
          {FIELDS.filter((field) => field in typed || theirFields.includes(field)).map((field) => {
            const mine = typed[field];
            return (
              <tr key={field}>
                <th scope="row">
                  {LABELS[field]}{' '}
                  {mine !== undefined && theirFields.includes(field) && <span class="badge warning">both changed</span>}
                </th>
                <td>{inWords(field, theirs[field])}</td>
                <td>{mine === undefined ? <span class="muted">Not changed</span> : inWords(field, mine)}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
      <div class="row end">
        <button onClick={onClose}>Keep editing</button>
        <button onClick={onTakeTheirs}>Discard mine</button>
        <button class="primary" onClick={onKeepMine}>
          Save my changes
        </button>
      </div>
    </Dialog>
  );
}

// The choice after someone else has saved the same record first.

import type { JSX } from 'preact';
import { locale, t } from '../i18n';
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
  if (typeof value === 'boolean') return value ? t('Yes') : t('No');
  if (!value) return t('(empty)');
  if (field === 'startTime' || field === 'endTime') {
    return new Date(value).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' });
  }
  const choices: Partial<Record<Field, Record<string, string>>> = CHOICES;
  return choices[field]?.[value] ?? value;
}

export function RecordConflict({ theirs, theirFields, typed, onKeepMine, onTakeTheirs, onClose }: Props): JSX.Element {
  return (
    <Dialog title={t('Someone else has saved meanwhile')} isWide onClose={onClose}>
      <p>{t('Saving writes only the fields that you have changed. Their other changes stay.')}</p>
      <table class="comparison">
        <thead>
          <tr>
            <th scope="col">{t('Field')}</th>
            <th scope="col">{t('Saved now')}</th>
            <th scope="col">{t('Yours')}</th>
          </tr>
        </thead>
        <tbody>
          {FIELDS.filter((field) => field in typed || theirFields.includes(field)).map((field) => {
            const mine = typed[field];
            return (
              <tr key={field}>
                <th scope="row">
                  {LABELS[field]}{' '}
                  {mine !== undefined && theirFields.includes(field) && (
                    <span class="badge warning">{t('both changed')}</span>
                  )}
                </th>
                <td>{inWords(field, theirs[field])}</td>
                <td>{mine === undefined ? <span class="muted">{t('Not changed')}</span> : inWords(field, mine)}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
      <div class="row end">
        <button onClick={onClose}>{t('Keep editing')}</button>
        <button onClick={onTakeTheirs}>{t('Discard mine')}</button>
        <button class="primary" onClick={onKeepMine}>
          {t('Save my changes')}
        </button>
      </div>
    </Dialog>
  );
}

// The settings of a section, and of the row that an element is in.

import type { JSX } from 'preact';
import { t } from '../../i18n';
import { Described } from '../../ui/Described';
import { asText, has, join, list, mapAt, set } from '../../yaml/values';
import type { Commands } from '../commands';
import { useDesigner } from '../context';
import { columnsOf } from '../model/layout';
import { setRepeating } from '../model/parts';
import { setLabel } from '../model/rename';
import { type Part, isLocked, partAround } from '../model/structure';
import { ConditionBuilder } from './ConditionBuilder';
import { NameSetting } from './FieldSettings';
import { Flag, Fold, NumberInput } from './inputs';
import { FlagSetting, NumberSetting, TextSetting } from './settings';

const ROWS: [number, number] = [0, 100];

/** `path` is that of an element in a row of several columns. */
export function WidthSetting({ path }: { path: string }): JSX.Element | null {
  const { form, edit } = useDesigner();
  const [, row = '', column = ''] = path.match(/^(.*)\.columns\.(\d+)\.\d+$/) ?? [];
  const widths = columnsOf(mapAt(form, row)).map((_, index) => asText(list(mapAt(form, row), 'widths')[index]) || '1');
  function change(width: string): void {
    const all = widths.with(Number(column), width || '1');
    edit(
      (draft) => set(partAround(draft, row).node, 'widths', all.every((it) => it === '1') ? undefined : all),
      join(row, 'widths'),
    );
  }
  return widths.length < 2 ? null : (
    <Described label={t('Width of the column')} hint={t('A column of 2 is twice as wide as one of 1.')}>
      {(description) => (
        <NumberInput {...description} value={widths[Number(column)] ?? '1'} limits={[1, 12]} onChange={change} />
      )}
    </Described>
  );
}

export function GroupSettings({ part: { node, path }, commands }: { part: Part; commands: Commands }): JSX.Element {
  const { environment, edit } = useDesigner();
  const repeat = join(path, 'repeat');
  const [isOnPage, isRepeating] = [path.startsWith('pages'), has(node, 'repeat')];
  return (
    <>
      {has(node, 'use') && (
        <p class="muted">
          {t('Its fields come from the repository, and are changed there.')}{' '}
          <a href={`#/repository/${node.get('use')}`}>{asText(node.get('use'))}</a>
        </p>
      )}
      <TextSetting path={path} name="title" isTemplate label={t('Heading')} help={t('Stands above the section.')} />
      {!isLocked(node) && (
        <button class="quiet add" onClick={() => commands.insert({ path, side: 'inside' })}>
          + {t('Add to this section')}
        </button>
      )}
      {isOnPage && (
        <Flag
          label={t('Repeats')}
          help={t('Visitors can fill it in several times.')}
          value={isRepeating}
          onChange={(isOn) => edit((form) => setRepeating(form, environment, path, isOn))}
        />
      )}
      {isOnPage && isRepeating && (
        <>
          <TextSetting
            path={repeat}
            name="label"
            label={t('Name of one entry')}
            help={t('Such as “Guest”. Its number is added.')}
            onInput={(label) =>
              edit(
                (form) => setLabel(form, environment, mapAt(form, repeat) ?? new Map(), label),
                join(repeat, 'label'),
              )
            }
          />
          <TextSetting
            path={repeat}
            name="add"
            label={t('Label of the button that adds one')}
            help={t('If empty, it has the usual word in each language.')}
          />
          <NumberSetting
            path={repeat}
            name="min"
            limits={ROWS}
            label={t('Minimum number of entries')}
            help={t('By default {number}.', { number: 1 })}
          />
          <NumberSetting
            path={repeat}
            name="max"
            limits={ROWS}
            label={t('Maximum number of entries')}
            help={t('By default {number}.', { number: 10 })}
          />
        </>
      )}
      <ConditionBuilder path={path} />
      <Fold title={t('More')}>
        <FlagSetting
          path={path}
          name="newTable"
          label={t('Starts a new card')}
          help={t('Sets it apart from what is above.')}
        />
        {isOnPage && (
          <FlagSetting
            path={path}
            name="display"
            isOn
            label={t('Open at the start')}
            help={t('Otherwise a script from the repository must show it.')}
          />
        )}
        {isOnPage && isRepeating && <NameSetting path={repeat} />}
      </Fold>
    </>
  );
}

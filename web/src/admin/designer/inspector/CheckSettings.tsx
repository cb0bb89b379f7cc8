// What an answer must be like.

import type { JSX } from 'preact';
import { t } from '../../i18n';
import { ensureList, has, join, list, mapAt, mapOf, maps, text } from '../../yaml/values';
import { useDesigner } from '../context';
import { fits } from '../model/fieldTypes';
import { fieldPathOf, partAround } from '../model/structure';
import { ExpressionSetting } from './ExpressionEditor';
import { Fold } from './inputs';
import { NumberSetting, TextSetting } from './settings';

const KEYS = ['min', 'max', 'step', 'minLength', 'maxLength', 'pattern', 'check', 'checks', 'messages'];
const LENGTHS: [number, number] = [0, 16_000];

/** For an item of the list `name`, which goes with its last item. */
export function RemoveButton({
  path,
  name,
  index,
  label,
}: {
  path: string;
  name: string;
  index: number;
  label: string;
}): JSX.Element {
  const { edit } = useDesigner();
  function remove(): void {
    edit((form) => {
      const owner = mapAt(form, path);
      list(owner, name).splice(index, 1);
      if (!list(owner, name).length) owner?.delete(name);
    });
  }
  return (
    <button class="quiet remove" aria-label={label} title={label} onClick={remove}>
      ✕
    </button>
  );
}

function Check({ path, isRequired }: { path: string; isRequired?: boolean }): JSX.Element {
  const node = mapAt(useDesigner().form, path);
  return (
    <>
      {has(node, 'pattern') && (
        <TextSetting
          path={path}
          name="pattern"
          isRequired={isRequired}
          label={t('Pattern')}
          help={t('A regular expression, such as [0-9]+ for digits alone.')}
        />
      )}
      {has(node, 'check') && (
        <ExpressionSetting
          path={path}
          name="check"
          isRequired={isRequired}
          label={t('Formula')}
          help={t('It must be true once the field is answered.')}
        />
      )}
      <TextSetting
        path={path}
        name="message"
        isRequired={isRequired}
        label={t('Message')}
        help={t('What visitors read if the check fails.')}
      />
    </>
  );
}

export function CheckSettings({ path, type }: { path: string; type: string }): JSX.Element {
  const { form, edit } = useDesigner();
  const node = mapAt(form, path);
  const name = text(mapAt(form, fieldPathOf(path)), 'field');
  const add = (check: Record<string, string>): boolean =>
    edit(
      (draft) =>
        void ensureList(partAround(draft, path).node, 'checks').push(
          mapOf({ ...check, message: t('Please check this answer.') }),
        ),
    );
  const moment = type === 'date' || type === 'time' ? type : undefined;
  return (
    <Fold title={t('Checks')} isUsed={KEYS.some((key) => has(node, key))}>
      {type === 'number' && (
        <>
          <NumberSetting path={path} name="min" label={t('Minimum')} help={t('Smaller numbers are refused.')} />
          <NumberSetting path={path} name="max" label={t('Maximum')} help={t('Larger numbers are refused.')} />
          <NumberSetting path={path} name="step" label={t('In steps of')} help={t('1 allows only whole numbers.')} />
        </>
      )}
      {moment && (
        <>
          <TextSetting
            path={path}
            name="min"
            type={moment}
            label={t('Earliest')}
            help={t('Earlier answers are refused.')}
          />
          <TextSetting
            path={path}
            name="max"
            type={moment}
            label={t('Latest')}
            help={t('Later answers are refused.')}
          />
        </>
      )}
      {fits('minLength', type) && (
        <>
          <NumberSetting
            path={path}
            name="minLength"
            limits={LENGTHS}
            label={t('Minimum length')}
            help={t('Shorter answers are refused.')}
          />
          <NumberSetting
            path={path}
            name="maxLength"
            limits={LENGTHS}
            label={t('Maximum length')}
            help={t('Longer answers are refused.')}
          />
        </>
      )}
      {fits('required', type) && (
        <TextSetting
          path={join(path, 'messages')}
          name="required"
          label={t('Message if it is not answered')}
          help={t('Replaces the usual one, if the field is required.')}
        />
      )}
      {(has(node, 'check') || has(node, 'pattern')) && <Check path={path} />}
      {maps(node, 'checks').map((_, index) => (
        <fieldset class="box stack">
          <legend>{t('Check {number}', { number: index + 1 })}</legend>
          <RemoveButton path={path} name="checks" index={index} label={t('Remove the check')} />
          <Check path={join(path, 'checks', index)} isRequired />
        </fieldset>
      ))}
      <div class="row">
        <button class="quiet add" onClick={() => add({ check: type === 'date' ? `${name} >= _today` : name })}>
          + {t('Check with a formula')}
        </button>
        {fits('pattern', type) && (
          <button class="quiet add" onClick={() => add({ pattern: '.+' })}>
            + {t('Check with a pattern')}
          </button>
        )}
      </div>
    </Fold>
  );
}

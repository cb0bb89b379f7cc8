// The instances of a field, which the designer calls variants.

import type { JSX } from 'preact';
import { t } from '../../i18n';
import { ensureList, has, mapAt, mapOf, text } from '../../yaml/values';
import { useDesigner } from '../context';
import { newRule, printCondition } from '../model/conditions';
import { partAround, partsIn } from '../model/structure';
import { Fold } from './inputs';
import { useScope } from './scope';
import { describeCondition } from './tests';

export function Instances({ path }: { path: string }): JSX.Element {
  const { form, edit, select } = useDesigner();
  const fields = useScope(path, true);
  const all = partsIn(mapAt(form, path), path, 'instances', 'instance');
  const [first] = fields;

  function add(isRequired: boolean): void {
    edit((draft) => {
      const { node } = partAround(draft, path);
      const instances = ensureList(node, 'instances');
      const condition = first && printCondition({ needs: 'all', rules: [newRule(first)] });
      const instance = mapOf({ condition, required: isRequired || undefined });
      // Without an instance for everybody else, they would not see the field.
      if (!instances.length) instances.push(new Map());
      instances.splice(instances.findLastIndex((other) => has(other, 'condition')) + 1, 0, instance);
      if (isRequired) node.delete('required');
      return instance;
    });
  }

  return (
    <Fold title={t('Variants')} isUsed={all.length > 0}>
      <small>
        {t(
          'A variant changes the field for some answers: its label, its options, or whether it is required. The first that fits is used.',
        )}
      </small>
      <div class="items">
        {all.map(({ node, path: own }) => (
          <button onClick={() => select(own)}>
            {has(node, 'condition')
              ? t('If {condition}', { condition: describeCondition(text(node, 'condition'), fields) })
              : t('Otherwise')}
          </button>
        ))}
      </div>
      <div class="row">
        <button class="quiet add" disabled={!first} onClick={() => add(true)}>
          + {t('Required only if…')}
        </button>
        <button class="quiet add" disabled={!first} onClick={() => add(false)}>
          + {t('Add a variant')}
        </button>
      </div>
    </Fold>
  );
}

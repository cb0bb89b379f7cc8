import { t } from '../i18n';
import type { Kind } from '../stored/kind';

export const ITEM_SAMPLES: Kind['samples'] = {
  [t('Group')]: {
    description: t('Fields that several forms ask'),
    text: `kind: group
description: How to reach someone
group:
  columns:
    - [{ field: phone, label: Telephone, autocomplete: tel }]
    - [{ field: best_time, type: select, label: Best time, options: [morning, afternoon] }]
`,
  },
  [t('Field type')]: {
    description: t('Your own HTML for a field'),
    text: `kind: fieldType
description: A slider
base: number
template: |
  <input type="range" name="###SYS:Name###" id="###SYS:Id###" value="###SYS:Value###" max="###USR:max###">
`,
  },
  [t('Expression')]: {
    description: t('A calculation that several forms need'),
    text: `kind: expression
description: A price with value added tax
parameters: [net]
expression: net * 1.19
`,
  },
  [t('Script')]: {
    description: t('JavaScript for an event'),
    text: `kind: script
description: Asks before a page is submitted forwards
parameters: [question]
code: |
  return cType !== 'next' || confirm(cParams.question);
`,
  },
};

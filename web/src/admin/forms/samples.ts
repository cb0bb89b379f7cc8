import { t } from '../i18n';
import type { Kind } from '../stored/kind';

export const FORM_SAMPLES: Kind['samples'] = {
  Contact: {
    description: 'One page whose answers are stored',
    text: `title: Contact us

pages:
  - id: message
    groups:
      - columns:
          - [{ field: name, label: Name, required: true }]
          - [{ field: email, type: email, label: E-mail, required: true }]
      - columns:
          - [{ field: message, type: textarea, label: Message, required: true }]
      - columns:
          - [{ button: next, label: Send }]
    outputs:
      - store: true
`,
  },
  Survey: {
    description: 'Three pages, with a condition and a summary',
    text: `title: How was your visit?

pages:
  - id: rating
    title: Your verdict
    groups:
      - columns:
          - [{ field: verdict, type: radio, label: It was, required: true, options: [good, poor] }]
      - columns:
          - [{ button: next }]

  - id: reason
    title: What went wrong
    condition: verdict == "poor"
    groups:
      - columns:
          - [{ field: reason, type: textarea, label: What should we do better? }]
      - columns:
          - [{ button: previous }, { button: next }]

  - id: check
    title: Check your answers
    summary: true
    outputs:
      - store: true
`,
  },
};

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

// For `cargo bench -- forms`: how long an edit takes to show on the canvas of a page with 200 fields.
import { test } from 'node:test';
import { button } from './browser.js';
import { openDesigner, settingsOf, settled, store } from './designer.js';

const ROUNDS = 15;
const KINDS = [
  '',
  ', type: number',
  ', type: radio, options: { a: One, b: Two }',
  ', type: select, options: [a, b, c]',
  ', condition: f0',
];

test('the time from an input to the painted canvas', async (context) => {
  const rows = Array.from(
    { length: 200 },
    (_, n) => `      - columns:\n          - [{ field: f${n}, label: Question ${n}${KINDS[n % 5]} }]\n`,
  );
  const end = '      - columns: [[{ button: next }]]\n    outputs: [{ store: true }]\n';
  await store('Create', 'Form', 'large', `title: Large\npages:\n  - id: one\n    groups:\n${rows.join('')}${end}`);
  const page = await openDesigner(context, 'large');
  const [label, tree] = [settingsOf(page).getByLabel('Label', { exact: true }), page.getByRole('tree')];
  await page.getByRole('treeitem', { name: 'Question 100' }).click();
  await page.evaluate(() => {
    const canvas = document.querySelector('.designer > [aria-busy]');
    let start;
    for (const type of ['keydown', 'click']) addEventListener(type, ({ timeStamp }) => (start = timeStamp), true);
    const report = () => requestAnimationFrame(() => setTimeout(() => window.report?.(performance.now() - start)));
    new MutationObserver(() => canvas.ariaBusy === 'false' && report()).observe(canvas, {
      attributeFilter: ['aria-busy'],
    });
  });
  const edits = {
    'Type into a label': () => label.press('x'),
    'Tick "Required"': () => settingsOf(page).getByLabel('Required', { exact: true }).click(),
    'Move a field': () => tree.press('Alt+ArrowDown'),
    'Add a field': () => tree.press('Control+d'),
    'Delete a field': () => tree.press('Delete'),
    Undo: () => button(page, 'Undo').click(),
  };
  console.log('| Edit | Median | Slowest |\n| --- | ---: | ---: |');
  for (const [name, edit] of Object.entries(edits)) {
    const times = [];
    for (let round = 0; round < ROUNDS; round++) {
      await settled(page);
      await page.evaluate(() => void (window.next = new Promise((resolve) => (window.report = resolve))));
      await edit();
      times.push(Math.round(await page.evaluate(() => window.next)));
    }
    times.sort((a, b) => a - b);
    console.log(`| ${name} | ${times[ROUNDS >> 1]} ms | ${times.at(-1)} ms |`);
  }
});

// The table of submissions, for a form that has changed since.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { button, open, sees } from './browser.js';
import { look, openDesigner, store, tab } from './designer.js';

const FORM = `title: Plants
pages:
  - id: one
    outputs: [{ store: true }]
    groups:
      - columns: [[{ field: soil, label: Soil, type: number }, { field: total, label: Total, type: hidden, input: soil * 2 }]]
      - repeat: { name: plants, label: Plant, min: 2, max: 2 }
        columns: [[{ field: card, label: Card, condition: _number == 2 }, { text: '' }]]
      - columns: [[{ button: next }]]
`;

test('each entry has its place, and earlier and calculated columns can be filtered', async (context) => {
  await store('Create', 'Form', 'plants', FORM);
  for (const soil of ['3', '12.5']) {
    const visitor = await open(context, '/forms/plants', { javaScriptEnabled: false });
    await visitor.getByLabel('Soil').fill(soil);
    await visitor.getByLabel('Card').fill('For Mum');
    await button(visitor, 'Next').click();
    await sees(visitor, 'Thank you');
  }
  await store('Update', 'Form', 'plants', FORM.replaceAll('soil', 'earth'));
  const page = await openDesigner(context, 'plants');
  await tab(page, 'Submissions');
  await sees(page, 'Submissions: 2');
  assert.equal(await page.getByRole('cell', { name: '–; For Mum' }).count(), 2);
  await page.getByLabel('Filter by a field').selectOption('Soil (earlier)');
  await page.getByLabel('Soil (earlier): from').pressSequentially('3,5');
  await sees(page, 'Submissions: 1');
  await look(page, 'earlier-column');
  await button(page, 'Soil (earlier)').click();
  await page.getByLabel('Filter by a field').selectOption('Total');
  await page.getByLabel('Total: to').fill('24');
  await sees(page, 'Submissions: 0');

  await button(page, 'Show all').click();
  for (const count of [2, 1]) {
    await sees(page, `Submissions: ${count}`);
    await button(page, 'Soil (earlier)').click();
    await page.locator('[aria-busy=false] tbody button').first().click();
    await button(page, 'Delete submission').click();
    await button(page, 'Delete').click();
  }
  await sees(page, 'Submissions: 0');
});

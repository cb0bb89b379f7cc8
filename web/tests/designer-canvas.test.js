// What the canvas and the settings show after edits.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { button, rewrite, sees } from './browser.js';
import { canvasOf, draftOf, look, openDesigner, settingsOf, settled, store } from './designer.js';

const item = (page, name) => page.getByRole('treeitem', { name }).first().click();

async function openWith(context, name, fields) {
  const rows = [...fields, 'button: next'].map((field) => `      - columns: [[{ ${field} }]]\n`).join('');
  const text = `title: T\npages:\n  - id: one\n    outputs: [{ store: true }]\n    groups:\n${rows}`;
  await store('Create', 'Form', name, text);
  return openDesigner(context, name);
}

/** Each element with its text, its state and its place. */
async function shown(page) {
  await settled(page);
  const describe = (all) =>
    all.map((it) => [it.tagName, it.dataset.path, it.textContent, it.value, it.checked, it.offsetTop].join());
  return canvasOf(page).locator('main *').evaluateAll(describe);
}

// The second name hides a member of the form element.
for (const name of ['size', 'attributes']) {
  test(`after edits, the canvas with a field "${name}" is as it is when the form is opened`, async (context) => {
    const page = await openWith(context, `with-${name}`, [
      `field: ${name}, label: Size, type: radio, options: [s, m], default: s`,
      'field: town, label: Town, default: Ulm',
      'text: Hello',
      'field: day, label: Day, type: select, options: [mon, tue], default: tue',
    ]);
    const tree = page.getByRole('tree');
    await item(page, 'Size');
    await settingsOf(page).getByLabel('Fixed value').selectOption('m');
    for (const key of ['Control+d', 'Alt+ArrowDown', 'Alt+ArrowDown', 'ArrowUp', 'Delete']) {
      await settled(page);
      await tree.press(key);
    }
    await item(page, 'Town');
    await settingsOf(page).getByLabel('Fixed value').fill('Bonn');
    await settled(page);
    await settingsOf(page).getByLabel('Type', { exact: true }).selectOption('textarea');
    await draftOf(page, `with-${name}`);
    assert.deepEqual(await shown(page), await shown(await openDesigner(context, `with-${name}`)));
  });
}

test('a rule takes a country by its name and a number with a comma, and follows its field', async (context) => {
  const page = await openWith(context, 'rules', [
    'field: land, label: Land, type: country',
    'field: kilos, label: Kilos, type: number',
    'field: note, label: Note',
  ]);
  const rule = (number) => settingsOf(page).getByRole('group', { name: `Rule ${number}` });
  await item(page, 'Note');
  await button(page, '+ Add a rule').click();
  await rule(1).getByLabel('Value').fill('');
  await rule(1).getByLabel('Value').pressSequentially('2,5');
  await button(page, '+ Add a rule').click();
  await rule(2).getByLabel('Field').selectOption('Land');
  await rule(2).getByLabel('Value').selectOption({ label: 'Austria' });
  await sees(canvasOf(page), 'Only if “Kilos” is “2.5” and “Land” is “Austria”');
  await item(page, 'Land');
  await settingsOf(page).getByLabel('Several answers').check();
  await sees(canvasOf(page), '“Land” contains “Austria”');
  for (const label of ['Austria', 'Germany', 'France']) {
    await settingsOf(page).getByLabel('Only these countries').selectOption({ label });
    await button(page, '+ Add the country').click();
  }
  await button(page, 'Remove Germany').click();
  await look(page, 'countries');
  assert.match(await draftOf(page, 'rules'), /options: \[AT, FR\].*kilos == 2\.5 and "AT" in \(land or \[\]\)/s);
});

test('a formula that cannot work says why', async (context) => {
  const page = await openWith(context, 'formulas', [
    'field: fee, label: Fee, type: static, default: 9',
    'field: total, label: Total, type: static, input: 3 * fee',
  ]);
  await sees(canvasOf(page), '“fee” is a text.');
  await item(page, 'Total');
  await rewrite(settingsOf(page).getByRole('textbox', { name: 'Formula' }), '3 * 2,50');
  await sees(canvasOf(page), 'In a formula, write numbers with a point');
});

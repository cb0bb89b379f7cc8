import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TOKEN, button, open, sees } from './browser.js';

test('of 100,000 pages only the open part is loaded, and without writes nothing offers them', async (context) => {
  const page = await open(context, `/admin#token=${TOKEN}`);
  await page.getByRole('link', { name: 'Pages' }).click();
  await page.getByText('Show more (800 left)').click();
  await sees(page, 'Show more (600 left)');
  assert.equal(await page.getByRole('treeitem').count(), 1 + 400 + 1);
  await page.getByLabel('Search pages').fill('Leaf 99999');
  await page.getByRole('button', { name: 'Leaf 99999' }).click();
  await sees(page, 'It is in this menu.');
  assert.equal(await button(page, 'Rename').count(), 0);
  assert.ok(await page.getByLabel('Title', { exact: true }).isDisabled());
  assert.equal(await button(page, 'Save').count(), 0);
});

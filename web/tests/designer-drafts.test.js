// Drafts, with a second tab, another writer, and a gateway that does not answer.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { button, fetchText, graphql, sees } from './browser.js';
import { canvasOf, draftOf, look, openDesigner, pick, publish, retype, settled, store } from './designer.js';

const form = (label) => `title: T # kept
pages:
  - id: one
    groups:
      - columns: [[{ field: name, label: ${label} }, { button: next }]]
    outputs: [{ store: true }]
`;

test('visitors see nothing of a draft, which survives a reload and is undone byte for byte', async (context) => {
  await store('Create', 'Form', 'a', form('First'));
  const page = await openDesigner(context, 'a');
  await retype(page, 'First', 'Second');
  assert.equal(await draftOf(page, 'a'), form('Second'));
  assert.match(await fetchText('/forms/a'), /First/);
  await button(page, 'Undo').click();
  await sees(page.getByRole('status'), /^Published$/);
  assert.equal(await graphql('{ formDraft(name: "a") { name } }'), null);
  await button(page, 'Redo').click();
  await draftOf(page, 'a');
  await page.reload();
  await sees(canvasOf(page), 'Second');
  await publish(page);
  assert.match(await fetchText('/forms/a'), /Second/);

  await pick(page, 'More', 'History');
  await page.getByRole('button', { name: /^Revision 1/ }).click();
  await button(page, 'Restore revision 1').click();
  assert.equal(await draftOf(page, 'a'), form('First'));
  await pick(page, 'More', 'Discard the changes');
  await button(page, 'Discard').click();
  await sees(canvasOf(page), 'Second');
  await sees(page.getByRole('status'), /^Published$/);
});

test('a second tab overwrites nothing without asking', async (context) => {
  await store('Create', 'Form', 'b', form('First'));
  const [one, two] = [await openDesigner(context, 'b'), await openDesigner(context, 'b')];
  await retype(one, 'First', 'Of one');
  await draftOf(one, 'b');
  await retype(two, 'First', 'Of two');
  await sees(two.getByRole('dialog'), 'perhaps you in another tab');
  await look(two, 'conflict');
  assert.equal(await draftOf(one, 'b'), form('Of one'));
  await button(two, 'Save mine over theirs').click();
  assert.equal(await draftOf(two, 'b'), form('Of two'));
  await button(one, 'Publish').click();
  await button(one, 'Drop mine, load theirs').click();
  await sees(canvasOf(one), 'Of two');
  assert.match(await fetchText('/forms/b'), /First/);
  await publish(one);
  // The other tab has this text already, so it goes on from the new revision.
  await retype(two, 'Of two', 'Later');
  await publish(two);
  assert.match(await fetchText('/forms/b'), /Later/);
});

test('publishing asks if `updateForm` has published meanwhile', async (context) => {
  await store('Create', 'Form', 'c', form('First'));
  const page = await openDesigner(context, 'c');
  await retype(page, 'First', 'Mine');
  await store('Update', 'Form', 'c', form('Theirs'));
  await button(page, 'Publish').click();
  await sees(page.getByRole('dialog'), 'was published again');
  assert.match(await fetchText('/forms/c'), /Theirs/);
  await button(page, 'Save mine over theirs').click();
  await sees(page.getByRole('status'), /^Published$/);
  assert.match(await fetchText('/forms/c'), /Mine/);
});

test('a save that waits behind Publish does not hide the question', async (context) => {
  await store('Create', 'Form', 'e', form('First'));
  const page = await openDesigner(context, 'e');
  await retype(page, 'First', 'Mine');
  await draftOf(page, 'e');
  await store('Update', 'Form', 'e', form('Theirs'));
  await page.route('**/graphql', async (route) => {
    if (route.request().postData().includes('publishFormDraft')) await page.keyboard.press('Control+s');
    await route.continue();
  });
  await button(page, 'Publish').click();
  await button(page, 'Save mine over theirs').click();
  await sees(page.getByRole('status'), /^Published$/);
  assert.match(await fetchText('/forms/e'), /Mine/);
});

test('an edit is saved after an outage, and when the form is left at once', async (context) => {
  await store('Create', 'Form', 'd', form('First'));
  const page = await openDesigner(context, 'd');
  page.expected = /ERR_FAILED/;
  await page.route('**/graphql', (route) => route.abort());
  await retype(page, 'First', 'Offline');
  await sees(page, 'Not saved');
  await page.unroute('**/graphql');
  assert.equal(await draftOf(page, 'd'), form('Offline'));
  await settled(page);
  await retype(page, 'Offline', 'Leaving');
  await page.getByRole('link', { name: 'Forms' }).click();
  await page.getByRole('row', { name: 'T d' }).getByRole('link', { name: 'T', exact: true }).click();
  await sees(canvasOf(page), 'Leaving');
});

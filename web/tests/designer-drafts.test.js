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

/** The designer of a new form, with an edit that is saved as its draft. */
async function openWithDraft(context, name) {
  await store('Create', 'Form', name, form('First'));
  const page = await openDesigner(context, name);
  page.expected = /ERR_FAILED/;
  await retype(page, 'First', 'Mine');
  await draftOf(page, name);
  return page;
}

/** Gives the requests with this field to `handle`, until the function that it returns is called. */
async function intercept(page, field, handle) {
  const handler = (route) => (route.request().postData().includes(field) ? handle(route) : route.fallback());
  let isOn = true;
  await page.route('**/graphql', (route) => (isOn ? handler(route) : route.fallback()));
  return () => (isOn = false);
}

const drop = (route) => route.abort();
const loseAnswer = (route) => route.fetch().then(() => route.abort());
const isPublished = (page) => sees(page.getByRole('status'), /^Published$/);
const stored = (field, name) => graphql(`{ ${field}(name: "${name}") { definition } }`);

async function confirm(page, item, verb) {
  await pick(page, 'More', item);
  await button(page.getByRole('dialog'), verb).click();
}

test('visitors see nothing of a draft, which survives a reload and is undone byte for byte', async (context) => {
  await store('Create', 'Form', 'a', form('First'));
  const page = await openDesigner(context, 'a');
  await retype(page, 'First', 'Second');
  assert.equal(await draftOf(page, 'a'), form('Second'));
  assert.match(await fetchText('/forms/a'), /First/);
  await button(page, 'Undo').click();
  await isPublished(page);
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
  await confirm(page, 'Discard the changes', 'Discard');
  await sees(canvasOf(page), 'Second');
  await isPublished(page);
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
  await isPublished(page);
  assert.match(await fetchText('/forms/c'), /Mine/);
});

test('a save that waits behind Publish does not hide the question', async (context) => {
  const page = await openWithDraft(context, 'e');
  await store('Update', 'Form', 'e', form('Theirs'));
  await intercept(page, 'publishFormDraft', (route) => page.keyboard.press('Control+s').then(() => route.continue()));
  await button(page, 'Publish').click();
  await button(page, 'Save mine over theirs').click();
  await isPublished(page);
  assert.match(await fetchText('/forms/e'), /Mine/);
});

test('an edit is saved after an outage, and when the form is left at once', async (context) => {
  await store('Create', 'Form', 'd', form('First'));
  const page = await openDesigner(context, 'd');
  page.expected = /ERR_FAILED/;
  await page.route('**/graphql', (route) => route.abort());
  await retype(page, 'First', 'Offline');
  await sees(page, 'Not saved');
  await sees(page.getByRole('alert'), /^The gateway does not answer$/);
  await page.unroute('**/graphql');
  assert.equal(await draftOf(page, 'd'), form('Offline'));
  await settled(page);
  await retype(page, 'Offline', 'Leaving');
  await page.getByRole('link', { name: 'Forms' }).click();
  await page.getByRole('row', { name: 'T d' }).getByRole('link', { name: 'T', exact: true }).click();
  await sees(canvasOf(page), 'Leaving');
});

test('a save that fails after the form was left is reported, and goes on', async (context) => {
  const page = await openWithDraft(context, 'f');
  const restore = await intercept(page, 'saveFormDraft', async (route) => {
    await button(page, 'New form').waitFor();
    await route.abort();
  });
  await retype(page, 'Mine', 'Left');
  await page.getByRole('link', { name: 'Forms' }).click();
  await sees(page, 'Your changes to f are not saved');
  await look(page, 'unsaved');
  restore();
  await page.getByRole('alert').waitFor({ state: 'detached' });
  assert.deepEqual(await stored('formDraft', 'f'), { definition: form('Left') });
});

test('a form that is opened again during a save has the edit', async (context) => {
  const page = await openWithDraft(context, 'g');
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await intercept(page, 'saveFormDraft', (route) => released.then(() => route.continue()));
  await retype(page, 'Mine', 'Slow');
  await page.getByRole('link', { name: 'Forms' }).click();
  await page.getByRole('row', { name: 'T g' }).getByRole('link', { name: 'T', exact: true }).click();
  await sees(canvasOf(page), 'Slow');
  release();
  await retype(page, 'Slow', 'Next');
  assert.equal(await draftOf(page, 'g'), form('Next'));
});

test('after a lost answer, the page finds out what the gateway has', async (context) => {
  const page = await openWithDraft(context, 'h');
  await intercept(page, 'publishFormDraft', loseAnswer);
  await publish(page);
  assert.equal(await page.getByRole('alert').count(), 0);
  await intercept(page, 'saveFormDraft', loseAnswer);
  for (const takeBack of [() => button(page, 'Undo').click(), () => confirm(page, 'Discard the changes', 'Discard')]) {
    await retype(page, 'Mine', 'Oops');
    await sees(page, 'Not saved');
    await takeBack();
    await isPublished(page);
    assert.equal(await stored('formDraft', 'h'), null);
    assert.equal(await page.getByRole('alert').count(), 0);
  }
});

test('Undo asks about a newer revision, and Discard loads it', async (context) => {
  const page = await openWithDraft(context, 'i');
  await store('Update', 'Form', 'i', form('Theirs'));
  await button(page, 'Undo').click();
  await button(page, 'Keep editing').click();
  await sees(page, 'Not saved');
  await confirm(page, 'Discard the changes', 'Discard');
  await sees(canvasOf(page), 'Theirs');
  await isPublished(page);
  await retype(page, 'Theirs', 'Later');
  assert.equal(await draftOf(page, 'i'), form('Later'));
  assert.match(await fetchText('/forms/i'), /Theirs/);
});

test('Delete asks about the draft of another tab, can be repeated, and no save follows it', async (context) => {
  const [one, two] = [await openWithDraft(context, 'j'), await openDesigner(context, 'j')];
  await retype(two, 'Mine', 'Of two');
  await draftOf(two, 'j');
  await confirm(one, 'Delete the form', 'Delete');
  await sees(one.getByRole('dialog'), 'perhaps you in another tab');
  assert.notEqual(await stored('form', 'j'), null);
  await button(one, 'Save mine over theirs').click();
  await draftOf(one, 'j');

  await intercept(one, 'saveFormDraft', drop);
  await retype(one, 'Mine', 'Unsaved');
  await sees(one, 'Not saved');
  const restore = await intercept(one, 'discardFormDraft', async (route) => {
    await one.keyboard.press('Escape');
    await one.getByRole('button', { name: 'Cancel', disabled: true }).waitFor();
    await route.abort();
  });
  await confirm(one, 'Delete the form', 'Delete');
  await sees(one.getByRole('dialog'), 'does not answer');
  restore();
  await button(one.getByRole('dialog'), 'Delete').click();
  await sees(one, 'Deleted (1)');
  assert.equal(await one.getByRole('alert').count(), 0);
  assert.deepEqual([await stored('form', 'j'), await stored('formDraft', 'j')], [null, null]);

  await retype(two, 'Of two', 'Late');
  await sees(two.getByRole('dialog'), 'Someone has deleted this form');
  await button(two, 'Drop mine, load theirs').click();
  await sees(two, 'Deleted (1)');
  assert.equal(await stored('formDraft', 'j'), null);
});

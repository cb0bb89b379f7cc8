// Drafts, with a second tab, another writer, and a gateway that does not answer.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TOKEN, button, fetchText, graphql, sees } from './browser.js';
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

/** Holds back the requests with this field, until the function that it returns is called. */
async function hold(page, field, handle = (route) => route.continue()) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await intercept(page, field, (route) => released.then(() => handle(route)));
  return release;
}

const drop = (route) => route.abort();
const loseAnswer = (route) => route.fetch().then(() => route.abort());
const isPublished = (page) => sees(page.getByRole('status'), /^Published$/);
const requestFor = (page, field) => page.waitForRequest((request) => request.postData()?.includes(field));
const stored = (field, name) => graphql(`{ ${field}(name: "${name}") { definition } }`);

async function questionOfSignOut(page) {
  const asked = page.waitForEvent('dialog').then((question) => question.dismiss().then(() => question.message()));
  await button(page, 'Sign out').click();
  return asked;
}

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
  await store('Update', 'Form', 'c', form('Again'));
  await button(page, 'Publish mine over theirs').click();
  await sees(page.getByRole('dialog'), 'It has changed again');
  await button(page, 'Publish mine over theirs').click();
  await isPublished(page);
  assert.match(await fetchText('/forms/c'), /Mine/);
});

test('a save that waits behind Publish does not hide the question', async (context) => {
  const page = await openWithDraft(context, 'e');
  await store('Update', 'Form', 'e', form('Theirs'));
  await intercept(page, 'publishFormDraft', (route) => page.keyboard.press('Control+s').then(() => route.continue()));
  await button(page, 'Publish').click();
  await button(page, 'Publish mine over theirs').click();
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
  const release = await hold(page, 'saveFormDraft');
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
    await one.getByRole('button', { name: 'Cancel', disabled: true }).waitFor();
    await one.keyboard.press('Control+z');
    for (const key of ['Escape', 'Escape']) await one.getByRole('dialog').press(key);
    await one.getByRole('dialog').waitFor();
    await route.abort();
  });
  await confirm(one, 'Delete the form', 'Delete');
  await sees(one.getByRole('dialog'), 'does not answer');
  await sees(canvasOf(one), 'Unsaved');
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

test('a conflict follows what the other side saves later', async (context) => {
  const [one, two] = [await openWithDraft(context, 'k'), await openDesigner(context, 'k')];
  const saveInTwo = (from, to) =>
    retype(two, from, to)
      .then(() => sees(canvasOf(two), to))
      .then(() => draftOf(two, 'k'));
  await saveInTwo('Mine', 'Second');
  await retype(one, 'Mine', 'Of one');
  await sees(one.getByRole('dialog'), 'Second');
  await saveInTwo('Second', 'Third');
  await button(one, 'Save mine over theirs').click();
  await sees(one.getByRole('dialog'), 'It has changed again');
  assert.ok(await one.evaluate(() => document.activeElement.closest('dialog') !== null));
  await sees(one.getByRole('dialog'), 'Third');
  await saveInTwo('Third', 'Fourth');
  await publish(two);
  await button(one, 'Drop mine, load theirs').click();
  await sees(canvasOf(one), 'Fourth');
  await isPublished(one);
});

test('Publish says that the form was deleted, and dropping leaves no draft', async (context) => {
  const page = await openWithDraft(context, 'l');
  await store('Update', 'Form', 'l', form('Theirs'));
  await button(page, 'Publish').click();
  await sees(page.getByRole('dialog'), 'Theirs');
  await graphql('mutation { deleteForm(name: "l") { userErrors { message } } }');
  await button(page, 'Drop mine, load theirs').click();
  await sees(page.getByRole('dialog'), 'Someone has deleted this form');
  await button(page, 'Keep editing').click();
  await button(page, 'Publish').click();
  await sees(page.getByRole('dialog'), 'Someone has deleted this form');
  await button(page, 'Drop mine, load theirs').click();
  await button(page, 'New form').waitFor();
  assert.deepEqual([await stored('form', 'l'), await stored('formDraft', 'l')], [null, null]);
});

test('after a failed Publish, the form opens with what others have done since', async (context) => {
  const one = await openWithDraft(context, 'm');
  const release = await hold(one, 'publishFormDraft', drop);
  await button(one, 'Publish').click();
  await one.getByRole('link', { name: 'Forms' }).click();
  await button(one, 'New form').waitFor();
  release();
  await sees(one, 'Your changes to m may not be published');
  assert.equal(await questionOfSignOut(one), 'Your changes to m may not be published. Leave anyway?');
  const two = await openDesigner(context, 'm');
  await retype(two, 'Mine', 'Newer');
  await publish(two);
  await button(one, 'Open').click();
  await sees(one.getByRole('dialog'), 'Newer');
});

test('a lost answer to Publish is no failure, also with a later edit', async (context) => {
  const page = await openWithDraft(context, 'n');
  const release = await hold(page, 'publishFormDraft', loseAnswer);
  await button(page, 'Publish').click();
  await retype(page, 'Mine', 'Later');
  await sees(canvasOf(page), 'Later');
  release();
  assert.equal(await draftOf(page, 'n'), form('Later'));
  assert.deepEqual(await stored('form', 'n'), { definition: form('Mine') });
  assert.equal(await page.getByRole('alert').count(), 0);
});

test('Sign out waits for a save and for Publish, and asks if a save fails', async (context) => {
  const page = await openWithDraft(context, 'o');
  const release = await hold(page, 'saveFormDraft');
  await retype(page, 'Mine', 'Last');
  await sees(canvasOf(page), 'Last');
  await button(page, 'Publish').click();
  // On a slow machine, it asks before the calls have ended.
  const tryAgain = (question) => question.dismiss().then(() => button(page, 'Sign out').click());
  page.on('dialog', tryAgain);
  await button(page, 'Sign out').click();
  release();
  await page.getByLabel('Token').fill(TOKEN);
  page.off('dialog', tryAgain);
  assert.match(await fetchText('/forms/o'), /Last/);

  await button(page, 'Sign in').click();
  await intercept(page, 'saveFormDraft', drop);
  await retype(page, 'Last', 'Unsaved');
  await sees(page, 'Not saved');
  page.once('dialog', (question) => question.accept());
  await page.getByRole('link', { name: 'Forms' }).click();
  await sees(page, 'Your changes to o are not saved');
  await intercept(page, 'formDraft', () => {});
  assert.equal(await questionOfSignOut(page), 'Your changes to o are not saved. Leave anyway?');
});

test('a request that hangs is given up and sent again', async (context) => {
  const page = await openWithDraft(context, 'p');
  // The clock's script is refused in the canvas, which runs none.
  page.expected = /Blocked script execution/;
  await page.clock.install();
  const restore = await intercept(page, 'saveFormDraft', () => {});
  await Promise.all([requestFor(page, 'saveFormDraft'), retype(page, 'Mine', 'Held')]);
  await page.clock.fastForward('01:01');
  await sees(page, 'Not saved');
  restore();
  assert.equal(await draftOf(page, 'p'), form('Held'));
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GATEWAY, button, graphql, open, sees } from './browser.js';

const FORM = `title: Live
pages:
  - id: one
    groups:
      - columns: [[{ field: day, type: date, label: Day, condition: n > 2 }]]
      - columns:
          - - { field: n, type: number, label: Count, help: "Twice that is {{ n * 2 }}" }
            - { field: note, type: textarea, label: Note, help: "{{ note | length }} letters" }
            - { field: sum, type: number, label: Sum, input: n * 10 }
            - { field: cv, type: file, label: File }
            - field: kind
              type: radio
              label: Kind
              instances: [{ condition: n > 2, options: [c, b] }, { options: [a, b] }]
            - { field: extra, label: Extra, condition: n > 2, scripts: [{ preset: modify, target: copy }] }
            - { field: copy, label: Copy }
      - columns: [[{ button: reload, condition: n > 2 }, { button: next }]]
    outputs: [{ store: true }]`;

await create('live', FORM);

async function create(name, definition) {
  const mutation = 'mutation($input: CreateFormInput!) { createForm(input: $input) { userErrors { message } } }';
  assert.deepEqual((await graphql(mutation, { input: { name, definition } })).userErrors, []);
}

async function newest(name = 'live') {
  const { submissions } = await graphql(
    `{ form(name: "${name}") { submissions(first: 1) { nodes { answers { value } } } } }`,
  );
  return submissions.nodes[0].answers.map(({ value }) => value);
}

test('the page follows the typing, and keeps focus, text and choices', async (context) => {
  const page = await open(context, '/forms/live');
  const focused = () => page.evaluate(() => [document.activeElement.name, document.activeElement.selectionStart]);
  await page.getByLabel('File').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('A') });
  await page.getByLabel('b', { exact: true }).check();
  await page.getByLabel('Note').pressSequentially('\nab ');
  await sees(page.locator('form'), '2 letters');
  await page.keyboard.type('c');
  await page.getByLabel('Count').pressSequentially('3.');
  await sees(page.getByRole('status'), 'New: Day');
  assert.deepEqual(await focused(), ['n', 2]);
  assert.equal(await page.getByLabel('Sum').inputValue(), '30');
  await button(page, 'Calendar').waitFor();

  await page.getByLabel('Extra').fill('kept');
  await page.getByLabel('Sum').fill('7');
  await page.getByLabel('Count').fill('1');
  await sees(page.getByRole('status'), 'Removed: Extra');
  await page.getByLabel('Count').fill('4');
  await button(page, 'Next').focus();
  await button(page, 'Update').waitFor();
  await page.keyboard.press('Enter');
  await sees(page, 'Thank you');
  assert.deepEqual(await newest(), ['', '4', 'ab c', '7', 'a.txt', 'b', 'kept', 'kept']);
});

test('a late update does not undo newer answers', async (context) => {
  const page = await open(context, '/forms/live');
  let resolve;
  const isTyped = new Promise((done) => (resolve = done));
  await page.route(/_live/, (route) => isTyped.then(() => route.continue()));
  await Promise.all([page.waitForRequest(/_live/), page.getByLabel('Count').fill('3')]);
  await page.getByLabel('b', { exact: true }).check();
  await page.getByLabel('Sum').fill('5');
  resolve();
  await page.getByLabel('Extra').waitFor();
  await button(page, 'Next').click();
  await sees(page, 'Thank you');
  assert.deepEqual(await newest(), ['', '3', '', '5', '', 'b', '', '']);
});

test('without updates, the page is shown again when it is sent', async (context) => {
  const page = await open(context, '/forms/live');
  page.expected = /ERR_FAILED/;
  await page.route(/_live/, (route) => route.abort());
  await Promise.all([page.waitForRequest(/_live/), page.getByLabel('Count').fill('3')]);
  await button(page, 'Next').click();
  await sees(page, 'Your answers have changed this page.');
  await page.getByLabel('Extra').waitFor();
});

const MORE = `title: More
pages:
  - id: one
    groups:
      - columns:
          - - { field: after, label: First }
            - { field: attributes, label: Badge, input: after }
            - { field: append, type: checkbox, label: Child }
            - { field: doc, type: file, label: Letter, condition: append }
            - { field: parent, label: Parent, default: Al, condition: append }
            - { field: ship, type: select, label: Ship, instances: [{ condition: append, options: [post] }, { options: [express] }] }
            - { text: "{{ attributes }} pays {{ 20 if ship == 'express' else 5 }}" }
            - { html: '<a href="/healthz">Terms</a>' }
            - { button: next }
    outputs: [{ store: true }]`;

await create('more', MORE);

test('a space, a file and a price survive the updates, whatever the fields are named', async (context) => {
  const page = await open(context, '/forms/more');
  const form = page.locator('form');
  await page.getByLabel('First').fill('Ann');
  await sees(form, 'Ann pays');
  await page.getByLabel('Badge').press('End');
  await Promise.all([page.waitForResponse(/_live/), page.keyboard.type(' ')]);
  await page.waitForTimeout(100);
  await page.keyboard.type('Lee');
  await page.getByLabel('Child').check();
  await page.getByLabel('Letter').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('A') });
  await page.getByLabel('Child').uncheck();
  await page.getByLabel('Ship').selectOption('express');
  await sees(form, 'Ann Lee pays 20');
  await page.getByLabel('Child').check();
  await sees(form, 'Ann Lee pays 5');
  await button(page, 'Next').click();
  await sees(page, 'Thank you');
  assert.deepEqual(await newest('more'), ['Ann', 'Ann Lee', 'yes', 'a.txt', 'Al', '']);
});

test("the browser's Back button brings revealed fields back", async (context) => {
  const page = await open(context, '/forms/more');
  page.expected = /404/;
  await page.getByLabel('First').fill('Ada');
  await page.getByLabel('Child').check();
  await page.getByLabel('Parent').fill('Bo');
  await page.getByRole('link', { name: 'Terms' }).click();
  await page.waitForURL(/healthz/);
  await page.goBack();
  assert.equal(await page.getByLabel('Parent').inputValue(), 'Bo');
  await button(page, 'Next').click();
  await sees(page, 'Thank you');
  assert.deepEqual(await newest('more'), ['Ada', 'Ada', 'yes', '', 'Bo', '']);
});

test("after a row is removed, the browser's Back button does not mix two rows", async (context) => {
  const definition = `title: Rows
pages:
  - id: one
    groups:
      - repeat: { name: g, label: Row }
        columns: [[{ field: n, label: Name }, { field: k, type: checkbox, label: More }, { field: x, label: Extra, condition: k }]]
      - columns: [[{ button: next }]]
    outputs: [{ store: true }]`;
  await create('rows', definition);
  const page = await open(context, '/forms/rows');
  await button(page, 'Add another').click();
  await page.getByLabel('Name').nth(1).fill('two');
  await page.getByLabel('Name').first().fill('one');
  await page.getByLabel('More').first().check();
  await page.getByLabel('Extra').fill('x1');
  await button(page, 'Remove: Row 1').click();
  await page.waitForURL(/#row-g$/);
  await page.goto(`${GATEWAY}/healthz`);
  page.expected = /404/;
  await Promise.all([page.waitForResponse(/_live/), page.evaluate(() => history.go(-2))]);
  await button(page, 'Next').click();
  await sees(page, 'Thank you');
  assert.deepEqual(await newest('rows'), ['1', 'two', '']);
});

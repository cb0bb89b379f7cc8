// The designer's other views and settings, on the demo's forms.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FORMS_TOKEN, audit, button, fetchText, graphql, open, rewrite, saved, sees } from './browser.js';
import {
  canvasOf,
  createForm,
  draftOf,
  look,
  openDesigner,
  pick,
  pointAt,
  publish,
  settingsOf,
  settled,
  store,
  tab,
} from './designer.js';

const item = (page, name) => page.getByRole('treeitem', { name }).first().click();
const unfold = (page, title) => settingsOf(page).locator('summary', { hasText: title }).click();

test('a test run plays conditions, subforms, uploads and outputs, and stores nothing', async (context) => {
  const page = await openDesigner(context, 'group-visit');
  await tab(page, 'Test run');
  await page.getByLabel('The link ends in').fill('?kind=school');
  await button(page, 'Start again').click();
  await button(page, 'Phone').click();
  const form = page.getByRole('region', { name: 'Form', exact: true }).frameLocator('iframe');
  await form.getByLabel('A school class').and(form.locator(':checked')).waitFor();
  assert.equal(await form.getByLabel('Town').isVisible(), false);
  await button(form, 'Next').click();
  await sees(form, 'Your name: Please answer this.');
  await form.getByLabel('Your name', { exact: true }).fill('Ada');
  await form.getByLabel('E-mail').fill('ada@example.org');
  await button(form, 'Next').click();
  await form.getByLabel('Day').fill('2099-05-01');
  await form.getByLabel('People').fill('9');
  await form
    .getByLabel('List of pupils')
    .setInputFiles({ name: 'list.csv', mimeType: 'text/csv', buffer: Buffer.from('a') });
  await button(form, 'Next').click();
  await button(form, 'Book').click();
  const results = page.getByRole('region', { name: 'What would have been sent' });
  await sees(results.getByRole('article', { name: 'Stored answers' }), 'A school class');
  await sees(results, 'Dear Ada,');
  await results.getByRole('button', { name: 'list.csv' }).waitFor();
  await look(page, 'test-run');
  assert.equal(
    (await saved(page, form.getByRole('link', { name: 'Download' }))).content.subarray(0, 4).toString(),
    '%PDF',
  );
  const stored = await graphql(
    '{ form(name: "group-visit") { submissions { totalCount } pageStatistics { reached } } }',
  );
  assert.deepEqual(stored, {
    submissions: { totalCount: 0 },
    pageStatistics: [0, 0, 0].map((reached) => ({ reached })),
  });
  assert.deepEqual((await graphql('{ deliveries { nodes { id } } }')).nodes, []);
});

test('a test run has live updates, languages, the spam check and the opt-in', async (context) => {
  const page = await openDesigner(context, 'workshop');
  await tab(page, 'Test run');
  const form = page.getByRole('region', { name: 'Form', exact: true }).frameLocator('iframe');
  await form.getByLabel('Your name').fill('Ada');
  await button(form, 'Deutsch').click();
  await sees(form, 'Ihr Name');
  await form.getByLabel('E-Mail').fill('ada@example.org');
  await button(form, 'Weiter').click();
  await form.getByLabel('Alter').fill('9');
  await form.getByLabel('Ein Elternteil').check();
  await form.getByLabel('Name').fill('Byron');
  await button(form, 'Weiter').click();
  await button(form, 'Absenden').click();
  await sees(page.getByRole('article', { name: 'E-mail' }), 'Bitte bestätigen Sie Ihre Anmeldung');
  await sees(page.getByRole('article', { name: 'Stored answers' }), 'after the confirmation');
});

test('deleting says what depends on a field, and the canvas survives the errors', async (context) => {
  const page = await openDesigner(context, 'group-visit');
  await sees(canvasOf(page), 'Locked: “address” from the repository');
  await item(page, 'Who is coming?');
  await button(page, 'Delete').click();
  await sees(page.getByRole('dialog'), 'Total in euros');
  await look(page, 'dependents');
  await button(page.getByRole('dialog'), 'Delete').click();
  await button(page, 'Publish').click();
  await look(page, 'problems');
  await page.getByRole('dialog').getByRole('button', { name: 'Total in euros' }).click();
  await sees(canvasOf(page), 'This uses the field “kind”, which the form does not have.');
  await look(page, 'errors');
  await page.keyboard.press('Control+z');
  await sees(page.getByRole('status'), /^Published$/);
  await item(page, 'Your visit');
  await page.keyboard.press('Delete');
  await sees(page.getByRole('dialog'), 'The questions on this page are deleted too.');
  await page.keyboard.press('Escape');
  await item(page, 'Guided tour');
  await settingsOf(page).getByRole('button', { name: 'If “Who is coming?” is “A school class”' }).click();
  assert.equal(await settingsOf(page).getByLabel('Option 1', { exact: true }).inputValue(), 'Minibeast hunt');
  await look(page, 'variant');
  await item(page, 'Your visit to Fernhill');
  await sees(canvasOf(page), 'Tickets');
  await look(page, 'document');
});

test('the YAML view completes from the schema, and what the designer cannot edit survives', async (context) => {
  const text = `title: Locked
pages:
  - id: one
    groups:
      - columns: [[{ field: a, label: First, options: &all [x, y], type: radio }]]
      - columns: [[&second { field: b, label: Second }]]
      - columns: [[{ field: c, label: Third, options: *all, type: radio }, { button: next }]]
    outputs: [{ store: true }]
`;
  await store('Create', 'Form', 'locked', text);
  const page = await openDesigner(context, 'locked');
  await sees(canvasOf(page), 'Locked: only the YAML view can change this');
  await item(page, 'First');
  await settingsOf(page).getByLabel('Required', { exact: true }).check();
  assert.equal(
    await draftOf(page, 'locked'),
    text.replace('[x, y], type: radio', '[x, y], type: radio, required: true'),
  );
  await item(page, 'Second');
  await button(page, 'Open the YAML').click();
  const code = page.getByRole('textbox', { name: 'Definition' });
  await rewrite(
    code,
    'title: T\npages:\n  - id: one\n    groups:\n      - columns:\n          - - field: a\n              label: Kept\n              ',
  );
  await page.keyboard.type('plac');
  await page.getByRole('option', { name: 'placeholder' }).click();
  await page.keyboard.insertText('x\n              type: ');
  await page.keyboard.type('texta');
  await page.getByRole('option', { name: 'textarea' }).click();
  await page.keyboard.insertText('\n              unknown: 1');
  await sees(page, 'Error, line 10');
  await look(page, 'yaml');
  await tab(page, 'Design');
  await sees(canvasOf(page), 'Kept');
  await sees(canvasOf(page), 'Unknown key `unknown`');
  await tab(page, 'YAML');
  await rewrite(code, 'title: [');
  await tab(page, 'Design');
  await sees(page.getByRole('alert'), 'The YAML has an error');
  await button(page, 'Undo').click();
  await sees(canvasOf(page), 'Kept');
});

test('the inspector sets presets, field types, variants, preloads and all fields of a page', async (context) => {
  await store(
    'Create',
    'RepositoryItem',
    'shorten',
    '{ kind: script, events: [onblur], parameters: { length: { type: number, default: 20 } }, code: return }',
  );
  await store(
    'Create',
    'RepositoryItem',
    'slider',
    `{ kind: fieldType, base: number, template: '<input type="range" name="###SYS:Name###" id="###SYS:Id###" value="###SYS:Value###" max="###USR:top###">' }`,
  );
  const page = await openDesigner(context, '');
  const settings = settingsOf(page);
  await createForm(page, 'Inspected', 'Contact');
  await item(page, 'Page 1');
  await unfold(page, 'Change all fields');
  await button(page, 'Make all optional').click();
  await look(page, 'page');
  await item(page, 'Your message');
  await pick(settings, 'Edit', 'Put into a new section');
  await item(page, 'Your name');
  await unfold(page, 'Actions in the browser');
  await pick(settings, 'Add an action', 'Open a section');
  await pick(settings, 'Add an action', 'shorten');
  await settings.getByLabel('length', { exact: true }).fill('8');
  await look(page, 'presets');
  await unfold(page, 'Initial value');
  await settings.getByLabel('Parameter of the link').fill('who');
  await item(page, 'E-mail address');
  await unfold(page, 'Variants');
  await button(page, '+ Required only if…').click();
  await button(page, 'Edit as a formula').click();
  await page.keyboard.press('End');
  await page.keyboard.type(' and mess');
  await page.locator('.cm-tooltip').getByRole('option', { name: 'message' }).click();
  for (const name of ['slider', 'address']) {
    await button(page, '+ Add to this page').click();
    await page.keyboard.type(`${name === 'address' ? 'postal' : name}\n`);
    if (name === 'slider') await settings.getByLabel('top', { exact: true }).fill('7');
  }
  await settled(page);
  const text = (await draftOf(page, 'inspected')).replace(/\s+/g, ' ');
  for (const part of [
    'preset: subform, groups: [section]',
    'preset: shorten, params: { length: 8 }',
    'preload: { query: who }',
    'condition: name and message, required: true',
    'settings: { top: 7 }',
    'use: address',
  ]) {
    assert.ok(text.includes(part), `${part} is not in ${text}`);
  }
  assert.equal(text.match(/required/g).length, 1);

  await item(page, 'Your name');
  await page.mouse.move(...(await pointAt(page, 'Your name')));
  await page.mouse.down();
  await page.getByRole('treeitem', { name: 'Thank you' }).hover();
  await page.mouse.up();
  await sees(page.getByRole('alert'), 'That would break');
  await page
    .getByRole('treeitem', { name: 'slider' })
    .dragTo(page.getByRole('treeitem', { name: 'Your name' }), { targetPosition: { x: 60, y: 3 } });
  assert.equal(await page.getByRole('treeitem').nth(2).innerText(), 'slider');
  await publish(page);
});

test('a logo and an image are uploaded, a test mail is sent, and the embed code is ready', async (context) => {
  const page = await openDesigner(context, '');
  await createForm(page, 'Shop', 'Order');
  const noise = await page.evaluate(async () => {
    const canvas = new OffscreenCanvas(1200, 400);
    const pixels = new ImageData(1200, 400);
    pixels.data.forEach((_, at) => (pixels.data[at] = at % 4 === 3 ? 255 : (Math.sin(at) * 1e6) & 63));
    canvas.getContext('2d').putImageData(pixels, 0, 0);
    return [...new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer())];
  });
  const image = { name: 'Our logo.png', mimeType: 'image/png', buffer: Buffer.from(noise) };
  assert.ok(image.buffer.length > 200_000);
  await page.getByLabel('Logo', { exact: true }).setInputFiles({ ...image, buffer: Buffer.from('text') });
  await sees(page, 'This is not a PNG');
  await page.getByLabel('Logo', { exact: true }).setInputFiles(image);
  await canvasOf(page).locator('img.logo').waitFor();
  await look(page, 'form-settings');
  await button(page, '+ Add to this page').click();
  await page.keyboard.type('image\n');
  await page.getByRole('dialog').getByLabel('Image').setInputFiles(image);
  await settingsOf(page).getByLabel('Description').fill('A "box" {1}');
  await canvasOf(page).getByAltText('A "box" {1}').waitFor();

  await tab(page, 'After sending');
  await page.getByRole('button', { name: 'Send an e-mail' }).click();
  await page.getByLabel('Send a test to').fill('me@example.org');
  await button(page, 'Send the test').click();
  await sees(page, 'the test waits in the outbox');
  assert.deepEqual((await graphql('{ deliveries(form: "shop") { nodes { target subject attachments } } }')).nodes, [
    { target: 'me@example.org', subject: '[Test] Your order', attachments: ['order.pdf'] },
  ]);
  await tab(page, 'Share');
  await page.getByLabel('Sites that may show').fill('https://www.example.org');
  assert.match(await page.getByLabel('Code for').inputValue(), /<iframe id="t3gate-shop" src="http:.*\/forms\/shop"/);
  await look(page, 'share');
  await publish(page, { hasWarning: true });
  assert.match(await fetchText('/forms/shop'), /<img class="logo" src="data:image\/jpeg/);
});

test('a form of EXT:form is imported with its report, and an export comes back', async (context) => {
  const page = await openDesigner(context, '');
  const dialog = page.getByRole('dialog');
  const source = `identifier: old
type: Form
label: Grüße
renderables:
  - identifier: p
    type: Page
    renderables:
      - { identifier: who, type: Text, label: Wer? }
      - { identifier: secret, type: Password, label: Secret }
`;
  await button(page, 'Import a form').click();
  await dialog
    .getByLabel('File')
    .setInputFiles({ name: 'old.form.yaml', mimeType: 'text/yaml', buffer: Buffer.from(source, 'latin1') });
  await button(dialog, 'Import').click();
  await sees(dialog, 'Line 9:');
  await look(page, 'import');
  await button(page, 'Open the form').click();
  await sees(canvasOf(page), 'Grüße');
  await publish(page);
  await button(page, 'More').click();
  const { name, content } = await saved(page, page.getByRole('menuitem', { name: 'Export' }));
  await pick(page, 'More', 'Delete the form');
  await button(dialog, 'Delete').click();
  await button(page, 'Import a form').click();
  await dialog.getByLabel('File').setInputFiles({ name, mimeType: 'application/json', buffer: content });
  await button(dialog, 'Import').click();
  await sees(canvasOf(page), 'Wer?');
  assert.match(page.url(), /forms\/old-2$/);
});

test('a forms token sees its own sections, in German for a German browser', async (context) => {
  const page = await openDesigner(context, '', { token: FORMS_TOKEN, locale: 'de-DE' });
  assert.deepEqual(await page.getByRole('banner').getByRole('link').allInnerTexts(), ['Formulare', 'Bibliothek']);
  await button(page, 'Neues Formular').click();
  await page.getByLabel('Titel').fill('Frühlingsfest');
  await page.getByRole('radio').nth(2).check();
  await look(page, 'new-german');
  await page.getByLabel('Titel').press('Enter');
  await settled(page);
  await page.getByRole('treeitem').nth(4).click();
  await page.getByRole('treeitem').nth(6).click();
  await settled(page);
  await look(page, 'german');
  assert.match(
    (await graphql('{ formDraft(name: "fruehlingsfest") { definition } }')).definition,
    /language: de[^]*label: Ihr Name/,
  );
  await page.evaluate(() => (location.hash = '#/profiles/footer'));
  await page.getByRole('heading', { name: 'Formulare' }).waitFor();
  await button(page, 'English').click();
  await button(page, 'New form').waitFor();
});

test('the start page leads to the admin page', async (context) => {
  const page = await open(context, '/');
  await audit(page, 'start', { isStrict: true });
  await page.getByRole('link', { name: 'Admin page' }).click();
  await button(page, 'Sign in').waitFor();
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TOKEN, audit, button, graphql, open, saved, sees } from './browser.js';

const LIST = { name: 'pupils Zoë.csv', mimeType: 'text/csv', buffer: Buffer.from('Åsa\nÖmer\n') };
const NEWEST = `{ form(name: "group-visit") { submissions(first: 1) { nodes {
  name: value(field: "name") town: value(field: "town") total: value(field: "total") file(field: "pupils") { name base64 }
} } } }`;

for (const javaScriptEnabled of [true, false]) {
  test(`the sample form, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async (context) => {
    const page = await open(context, '/forms/group-visit?kind=school', { javaScriptEnabled });
    const name = `Zoë <b>${javaScriptEnabled}</b>`;
    // axe-core is a script itself.
    const look = (screen) => javaScriptEnabled && audit(page, `form-${screen}`);
    page.expected = /status of 422/;
    assert.ok(await page.getByLabel('A school class').isChecked());
    assert.equal(await page.getByLabel('Town').isVisible(), !javaScriptEnabled);
    await page.getByLabel('Your name').fill(name);
    await page.getByLabel('Send the tickets by post').check();
    await look('first');
    await page.getByLabel('Your name').press('Enter');
    await sees(page.getByRole('alert'), 'Town: Please answer this.');
    await look('mistakes');
    await page.getByLabel('E-mail').fill('zoe@example.org');
    await page.getByLabel('Street and number').fill('1 Lane');
    await page.getByLabel('Postcode').fill('AB1 2CD');
    await page.getByLabel('Town').fill('Malmö');
    await button(page, 'Next').click();

    await page.getByLabel('Day').fill('2099-05-01');
    await page.getByLabel('People').fill('61');
    await page.getByLabel('Guided tour').selectOption('Plants we eat');
    await page.getByLabel('List of pupils').setInputFiles(LIST);
    await button(page, 'Next').click();
    await sees(page, 'Enter 60 or less.');
    await sees(page, `Uploaded: ${LIST.name}`);
    await page.getByLabel('People').fill('40');
    await page.getByLabel('People').press('Enter');
    await sees(page, 'Check and book');
    await button(page, 'Back').click();
    await sees(page, `Uploaded: ${LIST.name}`);
    await look('upload');
    await button(page, 'Next').click();
    await sees(page, name);
    await look('summary');
    await page.goBack();
    assert.equal(await page.getByLabel('People').inputValue(), '40');
    await button(page, 'Next').click();
    await button(page, 'Book').click();

    await sees(page, `Thank you, ${name}.`);
    await look('thanks');
    const pdf = await saved(page, page.getByRole('link', { name: 'Download fernhill-2099-05-01.pdf' }));
    assert.equal(pdf.content.subarray(0, 5).toString(), '%PDF-');
    const file = { name: LIST.name, base64: LIST.buffer.toString('base64') };
    assert.deepEqual((await graphql(NEWEST)).submissions.nodes, [{ name, town: 'Malmö', total: '220', file }]);
    await button(page, 'Book another visit').click();
    assert.equal(await page.getByLabel('Your name').inputValue(), '');
  });
}

test('the admin page shows the submissions and the mail in the outbox', async (context) => {
  const page = await open(context, `/admin#token=${TOKEN}`);
  await page.getByRole('link', { name: 'Forms' }).click();
  await page.getByRole('link', { name: 'group-visit' }).click();
  await button(page, 'Submissions').click();
  await page.getByLabel('Field').selectOption('Who is coming?');
  assert.match(await page.getByRole('definition').innerText(), /2/);
  await audit(page, 'counts');
  await page.getByRole('button', { name: 'Zoë <b>true</b>' }).click();
  await audit(page, 'submissions');
  assert.deepEqual(await saved(page, button(page, LIST.name)), { name: LIST.name, content: LIST.buffer });
  assert.match((await saved(page, button(page, 'CSV'))).content.toString(), /Zoë <b>false<\/b>/);
  await button(page, 'Delete submission').click();
  await button(page.getByRole('dialog'), 'Delete').click();
  await sees(page, 'Counts per answer');

  await button(page, 'Outbox').click();
  await page.getByRole('button', { name: 'Your visit on May 1, 2099' }).click();
  await sees(page, 'Dear Zoë <b>false</b>,');
  await audit(page, 'outbox');
  assert.equal((await saved(page, button(page, 'fernhill-2099-05-01.pdf'))).content.subarray(0, 4).toString(), '%PDF');
});

test('the editor previews pages and output pages, and a form is exported and imported', async (context) => {
  const page = await open(context, `/admin#token=${TOKEN}`);
  const [frame, dialog] = [page.frameLocator('iframe'), page.getByRole('dialog')];
  await page.getByRole('link', { name: 'Forms' }).click();
  await page.getByRole('link', { name: 'group-visit' }).click();
  await sees(frame, 'Who is coming?');
  await audit(page, 'form-editor');
  await page.getByLabel('Answers').fill('kind=school&name=Ada');
  await page.getByRole('combobox', { name: 'Page' }).selectOption('visit');
  await sees(frame, 'List of pupils');
  await page.getByRole('combobox', { name: 'Page' }).selectOption('letter');
  await sees(page.getByRole('textbox', { name: 'Output' }), 'Dear Ada,');
  await page.getByRole('combobox', { name: 'Page' }).selectOption('confirmation');
  await sees(frame, 'Your visit to Fernhill');
  assert.match((await saved(page, button(page, 'Download'))).name, /^fernhill-.*\.pdf$/);

  const { name, content } = await saved(page, button(page, 'Export'));
  await button(page, 'Import a form').click();
  await dialog.getByLabel('Exported file').setInputFiles({ name, mimeType: 'application/json', buffer: content });
  await dialog.getByLabel('Name, if it is to change').fill('second');
  await button(dialog, 'Import').click();
  await page.getByRole('heading', { name: 'second' }).waitFor();
  const [code, text] = [
    page.getByRole('textbox', { name: 'Definition' }),
    'title: T\npages: [{ id: a, title: "{{ nmae }}" }]',
  ];
  await rewrite(code, text);
  await sees(page, 'Error, line 2');
  await rewrite(code, text.replace('{{ nmae }}', 'Mended'));
  await sees(frame, 'Mended');
  await button(page, 'Save').click();
  await sees(page, 'Saved as revision 2');
});

test('every sample can be created, and a repository item locked', async (context) => {
  const page = await open(context, `/admin#token=${TOKEN}`);
  for (const [section, noun, samples] of [
    ['Forms', 'form', ['Contact', 'Survey']],
    ['Repository', 'item', ['Group', 'Field type', 'Script']],
  ]) {
    await page.getByRole('link', { name: section }).click();
    for (const [index, sample] of samples.entries()) {
      await button(page, `New ${noun}`).click();
      await page.getByRole('textbox', { name: 'Name' }).fill(`sample-${index}`);
      await page.getByRole('radio', { name: sample }).check();
      await button(page, 'Create').click();
      await page.getByRole('heading', { name: `sample-${index}` }).waitFor();
      await sees(page, 'No errors or warnings');
    }
  }
  await button(page, 'Lock').click();
  await button(page, 'Unlock').waitFor();
  await sees(page, 'script · locked');
  await audit(page, 'repository');
});

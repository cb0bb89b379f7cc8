import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TOKEN, audit, button, graphql, open, saved, sees } from './browser.js';
import { openDesigner, tab } from './designer.js';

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

test('the table of submissions is searched, filtered, sorted and exported', async (context) => {
  const page = await openDesigner(context, 'group-visit');
  const names = page.locator('tbody td:first-of-type');
  async function lists(...wanted) {
    await page.locator('.scroller[aria-busy=false]').waitFor();
    assert.deepEqual(
      await names.allInnerTexts(),
      wanted.map((it) => `Zoë <b>${it}</b>`),
    );
  }
  await tab(page, 'Submissions');
  await lists(false, true);
  await button(page, 'Your name').click();
  await button(page, 'Your name').click();
  await lists(true, false);
  await page.getByLabel('Filter by a field').selectOption('Who is coming?');
  await lists();
  await page.getByLabel('Who is coming?', { exact: true }).selectOption('A school class');
  await page.getByLabel('Search the answers').fill('MALMÖ false');
  await lists(false);
  await audit(page, 'submissions', { isStrict: true });
  await button(page, 'Export').click();
  const csv = (await saved(page, page.getByRole('menuitem', { name: 'CSV With the labels' }))).content.toString();
  assert.match(csv, /^[^\n]*"Who is coming\?"[^\n]*\n[^\n]*"Zoë <b>false<\/b>"[^\n]*"A school class"[^\n]*\n$/);
  await page.getByLabel('Until').fill('2020-01-01');
  await lists();
  await button(page, 'Show all').click();
  await lists(true, false);

  await names.first().click();
  await sees(page.getByRole('dialog'), 'A school class');
  await audit(page, 'submission', { isStrict: true });
  assert.deepEqual(await saved(page, button(page, LIST.name)), { name: LIST.name, content: LIST.buffer });
  assert.equal((await saved(page, button(page, 'Download the PDF'))).name, 'fernhill-2099-05-01.pdf');
  await button(page, 'Delete submission').click();
  await button(page, 'Delete').click();
  await sees(page, 'Submissions: 1');

  await tab(page, 'Outbox');
  await page.getByRole('button', { name: 'Your visit on May 1, 2099' }).click();
  await sees(page, 'Dear Zoë <b>false</b>,');
  await audit(page, 'outbox');
  assert.equal((await saved(page, button(page, 'fernhill-2099-05-01.pdf'))).content.subarray(0, 4).toString(), '%PDF');
});

test('every sample of the repository can be created, and an item locked', async (context) => {
  const page = await open(context, `/admin#token=${TOKEN}`);
  await page.getByRole('link', { name: 'Repository' }).click();
  for (const [index, sample] of ['Group', 'Field type', 'Script'].entries()) {
    await button(page, 'New item').click();
    await page.getByRole('textbox', { name: 'Name' }).fill(`sample-${index}`);
    await page.getByRole('radio', { name: sample }).check();
    await button(page, 'Create').click();
    await page.getByRole('heading', { name: `sample-${index}` }).waitFor();
    await sees(page, 'No errors or warnings');
  }
  await button(page, 'Lock').click();
  await button(page, 'Unlock').waitFor();
  await sees(page, 'script · locked');
  await audit(page, 'repository');
});

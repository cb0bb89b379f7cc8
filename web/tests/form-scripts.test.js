import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { GATEWAY, audit, button, graphql, open, sees } from './browser.js';

const EVENTS = ['onload', 'onfocus', 'onblur', 'onchange', 'onclick', 'ondblclick', 'onsubmit'];
const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

async function create(type, name, definition) {
  const query = `mutation($input: Create${type}Input!) { create${type}(input: $input) { userErrors { message } } }`;
  assert.deepEqual((await graphql(query, { input: { name, definition: JSON.stringify(definition) } })).userErrors, []);
}

const row = (...elements) => ({ columns: elements.map((element) => [element]) });
const form = (groups, more) => ({ title: 'Test', pages: [{ id: 'one', groups, outputs: [{ store: true }] }], ...more });
const stored = async (name) =>
  (await graphql(`{ form(name: "${name}") { submissions { nodes { answers { value } } } } }`)).submissions.nodes.map(
    ({ answers }) => answers.map(({ value }) => value),
  );

test('a repository script gets cParams, cObj and cType on each event, and can stop a submit', async (context) => {
  const code = `(self.calls ??= []).push([cParams.event, cObj.name, cType].join()); // </script>
    return cType !== 'next';`;
  await create('RepositoryItem', 'record', { kind: 'script', parameters: ['event'], code });
  const scripts = EVENTS.map((event) => ({ script: 'record', event, params: { event } }));
  await create('Form', 'events', form([row({ field: 'a', label: 'Box', scripts }, { button: 'next' })]));
  const page = await open(context, '/forms/events');
  await page.getByLabel('Box').dblclick();
  await page.keyboard.type('x');
  await button(page, 'Next').click();
  const order = ['onload', 'onfocus', 'onclick', 'onclick', 'ondblclick', 'onchange', 'onblur'];
  assert.deepEqual(await page.evaluate(() => self.calls), [...order.map((event) => `${event},a,`), 'onsubmit,a,next']);
  assert.deepEqual(await stored('events'), []);
});

test('the presets, in a custom template with an image button', async (context) => {
  const scripts = [
    { preset: 'validate', pattern: '\\d+', message: 'Digits <only>' },
    { preset: 'modify', target: 'copy' },
    { preset: 'subform', groups: ['more'], values: ['42'] },
  ];
  const next = { button: 'next', label: 'Go', image: 'go', width: 40, height: 40 };
  const definition = form(
    [
      row({ field: 'code', label: 'Code', scripts }, { field: 'copy', type: 'hidden' }),
      { id: 'more', ...row({ field: 'why', label: 'Why', required: true }) },
      { display: false, ...row({ text: 'Folded away' }) },
      row({ ...next, scripts: [{ preset: 'alert', message: 'Off we "go"' }] }),
    ],
    { files: [{ id: 'go', name: 'go.png', base64: PIXEL }] },
  );
  const part = (name, cell) => `<!-- ###${name}### --><tr><td>${cell}</td></tr><!-- ###${name}### -->`;
  const parts = ['more', 'GROUP3', 'GROUP4'].map((name) => part(name, '###COLUMN1###'));
  definition.pages[0].template = `<table>${part('GROUP1', '###COLUMN1### ###COLUMN2###')}${parts.join('')}</table>`;
  await create('Form', 'presets', definition);
  const page = await open(context, '/forms/presets');
  await page.getByLabel('Code').fill('4x');
  await page.keyboard.press('Tab');
  await sees(page.getByRole('alert'), 'Digits <only>');
  assert.deepEqual(
    [await page.getByLabel('Why').isVisible(), await page.getByText('Folded').isVisible()],
    [false, false],
  );
  await page.getByLabel('Code').fill('42');
  await page.keyboard.press('Tab');
  await page.getByRole('alert').waitFor({ state: 'detached' });
  await page.getByLabel('Why').fill('because');
  await audit(page, 'form-custom');
  const said = [];
  page.on('dialog', (alert) => (said.push(alert.message()), alert.accept()));
  await button(page, 'Go').click();
  await sees(page, 'Thank you');
  assert.deepEqual([said, await stored('presets')], [['Off we "go"'], [['42', '42', 'because']]]);
});

test('a form shows in a frame of a listed origin, and of no other', async (context) => {
  const site = createServer(({ url }, response) => {
    response.setHeader('content-type', 'text/html');
    response.end(`<link rel="icon" href="data:,"><iframe src="${GATEWAY}/forms${url}"></iframe>
      <script>onmessage = ({ data }) => (document.querySelector('iframe').height = data.t3gateHeight)</script>`);
  }).listen(0, '127.0.0.1');
  context.after(() => site.close());
  await once(site, 'listening');
  const origin = `http://127.0.0.1:${site.address().port}`;
  await create(
    'Form',
    'framed',
    form([row({ field: 'a', label: 'Box' }), row({ button: 'next' })], { embedOrigins: [origin] }),
  );
  const page = await open(context, '/healthz');
  await page.goto(`${origin}/framed`);
  await page.locator('iframe[height]').waitFor();
  await page.frameLocator('iframe').getByLabel('Box').fill('inside');
  await button(page.frameLocator('iframe'), 'Next').click();
  await sees(page.frameLocator('iframe'), 'Thank you');
  assert.deepEqual(await stored('framed'), [['inside']]);

  page.expected = /frame-ancestors|status of 404/;
  await Promise.all([
    page.waitForEvent('console', (line) => /frame-ancestors/.test(line.text())),
    page.goto(`${origin}/events`),
  ]);
});

for (const [language, typed, shown, picked] of [
  ['de', ['1.234,50', '1.5.2027'], ['1234,50', '1. Mai 2027'], '24.12.2027'],
  ['en', ['1,234.50', '1 May 2027'], ['1234.50', 'May 1, 2027'], '2027-12-24'],
])
  for (const locale of ['de-DE', 'en-US'])
    test(`a form in ${language} reads what is typed into a browser in ${locale}`, async (context) => {
      const [name, go] = [`${language}-${locale}`.toLowerCase(), { button: 'next', label: 'Go' }];
      const fields = row({ field: 'n', type: 'number', label: 'Sum' }, { field: 'd', type: 'date', label: 'Day' });
      const last = { id: 'two', summary: true, groups: [row(go)], outputs: [{ store: true }] };
      await create('Form', name, { title: 'Test', language, pages: [{ id: 'one', groups: [fields, row(go)] }, last] });
      const page = await open(context, `/forms/${name}`, { locale });
      page.expected = /422/;
      const [sum, day] = ['Sum', 'Day'].map((label) => page.getByRole('textbox', { name: label }));
      await page.getByRole('button', { name: /[CK]alend[ae]r/ }).click();
      // The calendar is the browser's own window, which a test cannot click.
      await page.locator('input[type=date]:open').evaluate((picker) => {
        picker.value = '2027-12-24';
        picker.dispatchEvent(new Event('change'));
      });
      await page.keyboard.press('Escape');
      assert.equal(await day.inputValue(), picked);
      await sum.pressSequentially(typed[0]);
      await day.fill('1.5.');
      await button(page, 'Go').click();
      await page.locator('.mistake').waitFor();
      assert.equal(await day.inputValue(), '1.5.');
      await audit(page, `typed-${name}`);
      await day.clear();
      await day.pressSequentially(typed[1]);
      await button(page, 'Go').click();
      await sees(page, shown[1]);
      assert.deepEqual(await page.locator('dd').allTextContents(), shown);
      await button(page, 'Go').click();
      await sees(page, /Thank you|Vielen Dank/);
      assert.deepEqual(await stored(name), [['1234.50', '2027-05-01']]);
    });

// A whole form is built without YAML: once with the mouse, and once with the keyboard alone.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GATEWAY, button, fetchText, graphql, open, saved, sees } from './browser.js';
import {
  canvasOf,
  createForm,
  look,
  openDesigner,
  pick,
  pointAt,
  publish,
  retype,
  settingsOf,
  settled,
  tab,
} from './designer.js';

async function insert(page, opener, type, label) {
  await button(page, opener).click();
  await page.getByRole('dialog').getByRole('option', { name: type }).click();
  await page.keyboard.type(`${label}\n`);
  await settled(page);
}

const GERMAN = {
  'Summer party': 'Sommerfest',
  'About you': 'Über Sie',
  'Name, as on your card': 'Name laut Ausweis',
  'E-mail': 'E-Mail',
  'How will you come?': 'Wie kommen Sie?',
  'By train': 'Mit der Bahn',
  'By car': 'Mit dem Auto',
  'Number plate': 'Kennzeichen',
  'Your guests': 'Ihre Gäste',
  Guest: 'Gast',
  'First name': 'Vorname',
  Age: 'Alter',
  'Check your answers': 'Bitte prüfen',
  'See you, {{ name_as_on_your_card }}': 'Bis bald, {{ name_as_on_your_card }}',
  'Thank you. These are your answers.': 'Danke für Ihre Angaben.',
};

test('a registration is built with clicks and typing, published, filled in and found in the reports', async (context) => {
  const page = await openDesigner(context, '');
  const [settings, add] = [settingsOf(page), '+ Add to this page'];
  const elsewhere = [];
  page.on(
    'request',
    (request) =>
      /^(data|blob):/.test(request.url()) || request.url().startsWith(GATEWAY) || elsewhere.push(request.url()),
  );
  await look(page, 'list');
  await createForm(page, 'Summer party');

  await page.getByRole('treeitem', { name: 'Page 1' }).click();
  await settings.getByLabel('Heading', { exact: true }).fill('About you');
  await insert(page, add, /^Short answer/, 'Name, as on your card');
  await settings.getByLabel('Required', { exact: true }).check();
  await button(page, 'Add here').click();
  await look(page, 'insert');
  await page
    .getByRole('dialog')
    .getByRole('option', { name: /^E-mail address/ })
    .click();
  await page.keyboard.type('E-mail\n');
  await settings.getByLabel('Required', { exact: true }).check();
  // Dropped at the right edge of the name, it makes a second column.
  await page.mouse.move(...(await pointAt(page, 'E-mail')));
  const name = await page.getByRole('option', { name: 'Name, as on your card, Short answer' }).boundingBox();
  await page.mouse.down();
  await page.mouse.move(name.x + name.width - 10, name.y + name.height / 2, { steps: 5 });
  await page.mouse.up();
  await settings.getByLabel('Width of the column').waitFor();

  await insert(page, add, /^Single choice/, 'How will you come?');
  await retype(page, 'Option 1', 'By train');
  await retype(page, 'Option 2', 'By bus');
  await insert(page, add, /^Short answer/, 'Number plate');
  await button(settings, '+ Add a rule').click();
  await settings.getByLabel('Value', { exact: true }).selectOption('By bus');
  // The condition follows the option.
  await retype(page, /^By bus$/, 'By car');
  await sees(canvasOf(page), 'Only if “How will you come?” is “By car”');
  await look(page, 'choice');
  await page.getByRole('treeitem', { name: 'Number plate' }).click();
  await look(page, 'condition');

  await pick(page, 'Add a page', 'Questions');
  await page.keyboard.type('Your guests\n');
  await insert(page, add, /^Repeating section/, 'Guest');
  await retype(page, 'Short answer', 'First name');
  await insert(page, 'Add here', /^Number/, 'Age');
  await page.getByRole('treeitem', { name: 'Guest', exact: true }).click();
  await look(page, 'repeating');
  await pick(page, 'Add a page', 'Summary');
  await page.keyboard.press('Enter');
  await settled(page);
  await look(page, 'summary');

  await tab(page, 'After sending');
  await pick(page, 'Add a step', 'PDF');
  assert.equal(
    (await saved(page, page.getByRole('button', { name: 'summer_party.pdf' }))).content.subarray(0, 4).toString(),
    '%PDF',
  );
  await look(page, 'pdf');
  await pick(page, 'Add a step', 'E-mail to the visitor');
  await settings.getByLabel('Subject', { exact: true }).fill('See you, ');
  await settings.getByLabel('Insert an answer into “Subject”').selectOption('Name, as on your card');
  await settings.getByRole('checkbox', { name: 'PDF' }).check();
  await sees(page.getByRole('region', { name: 'Preview' }), 'See you, [Name, as on your card]');
  await look(page, 'mail');

  await tab(page, 'Translations');
  await pick(page, 'Add a language', 'Deutsch');
  await sees(page, '15 missing');
  await look(page, 'translations');
  for (const [source, german] of Object.entries(GERMAN))
    await page.getByLabel(`Deutsch: ${source}`, { exact: true }).fill(german);
  await sees(page, 'complete');

  await sees(page, 'Draft saved');
  assert.match(await fetchText('/forms/summer-party'), /not available/);
  await publish(page, { hasWarning: true });

  const visitor = await open(context, '/forms/summer-party', { locale: 'de-DE' });
  await visitor.getByLabel('Name laut Ausweis').fill('Zoë');
  await visitor.getByLabel('E-Mail').fill('zoe@example.org');
  assert.equal(await visitor.getByLabel('Kennzeichen').count(), 0);
  await visitor.getByLabel('Mit dem Auto').check();
  await visitor.getByLabel('Kennzeichen').fill('B-AB 1');
  await button(visitor, 'Weiter').click();
  await visitor.getByLabel('Vorname').fill('Åsa');
  await visitor.getByLabel('Alter').fill('9');
  await visitor.locator('[name=_add]').click();
  await visitor.getByRole('group', { name: 'Gast 2' }).getByLabel('Vorname').fill('Ömer');
  await visitor.getByRole('group', { name: 'Gast 2' }).getByLabel('Alter').fill('41');
  await button(visitor, 'Weiter').click();
  await button(visitor, 'Absenden').click();
  await visitor.getByRole('link', { name: 'summer_party.pdf' }).waitFor();
  assert.deepEqual(
    (await graphql('{ deliveries(form: "summer-party") { nodes { target subject attachments } } }')).nodes,
    [{ target: 'zoe@example.org', subject: 'Bis bald, Zoë', attachments: ['summer_party.pdf'] }],
  );
  await open(context, '/forms/summer-party');

  await tab(page, 'Submissions');
  const cells = page.getByRole('row').nth(1).getByRole('cell');
  await cells.first().waitFor();
  assert.deepEqual(await cells.allInnerTexts(), [
    'Zoë',
    'zoe@example.org',
    'Mit dem Auto',
    'B-AB 1',
    '2',
    'Åsa; Ömer',
    '9; 41',
  ]);
  await look(page, 'submissions');
  await tab(page, 'Charts');
  const chart = (title) => page.getByRole('figure', { name: title });
  await chart('How will you come?').getByRole('row', { name: 'By car 1 100%' }).waitFor();
  await sees(chart('Guest: Age'), 'from 9 to 41, average 25');
  await chart('Where visitors give up').getByRole('row', { name: 'About you 2 1 50%' }).waitFor();
  await look(page, 'charts');
  assert.deepEqual(elsewhere, []);
});

test('the core of that works with the keyboard alone', async (context) => {
  const page = await openDesigner(context, '');
  const { keyboard } = page;
  async function tabTo(target, key = 'Tab') {
    await target.waitFor();
    for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      assert.ok(presses < 80, `Tab does not reach ${target}`);
      await keyboard.press(key);
    }
  }
  async function activate(target, key) {
    await tabTo(target, key);
    await keyboard.press('Enter');
  }
  async function slash(type, label) {
    await keyboard.type(`/${type}\n${label}`);
    await settled(page);
  }
  const surface = page.getByRole('listbox', { name: 'Parts of the page' });

  await button(page, 'New form').and(page.locator(':enabled')).waitFor();
  await activate(button(page, 'New form'));
  await keyboard.type('By keys\n');
  await settled(page);
  await tabTo(surface);
  await slash('short', 'Name\n');
  await slash('e-mail', 'Mail\n');
  await keyboard.press('Alt+ArrowLeft');
  await slash('single', 'Lunch');
  for (const option of ['Soup', 'Salad']) {
    await keyboard.press('Tab');
    await keyboard.type(option);
    await settled(page);
  }
  await keyboard.press('Enter');
  await slash('short', 'Mistake\n');
  await keyboard.press('Delete');
  await slash('short', 'Dressing\n');
  await activate(button(page, '+ Add a rule'));
  await tabTo(page.getByLabel('Value', { exact: true }));
  await keyboard.press('ArrowDown');
  await sees(canvasOf(page), 'Only if “Lunch” is “Salad”');

  await activate(button(page, 'Add a page'), 'Shift+Tab');
  await keyboard.type('\nGuests\n');
  await settled(page);
  await slash('repeating', 'Guest\n');
  await keyboard.press('ArrowDown');
  await keyboard.type('\nFirst name\n');
  await slash('number', 'Age\n');
  await keyboard.press('Alt+ArrowUp');
  await keyboard.press('Control+z');
  await keyboard.press('Control+Shift+z');
  await settled(page);
  await activate(button(page, 'Publish'), 'Shift+Tab');
  await sees(page.getByRole('status'), /^Published$/);

  assert.equal(
    (await graphql('{ form(name: "by-keys") { definition } }')).definition,
    `title: By keys

pages:
  - id: start
    groups:
      - columns:
          - [{ field: name, label: Name }]
          - [{ field: mail, type: email, label: Mail }]
      - columns:
          - - field: lunch
              type: radio
              label: Lunch
              options: { soup: Soup, salad: Salad }
      - columns:
          - [{ field: dressing, label: Dressing, condition: lunch == "salad" }]
      - columns:
          - [{ button: next }]
  - id: page
    title: Guests
    groups:
      - repeat: { name: guest, label: Guest }
        groups:
          - columns:
              - [{ field: age, type: number, label: Age }]
          - columns:
              - [{ field: first_name, label: First name }]
      - columns:
          - [{ button: previous }, { button: next, label: Send }]
    outputs:
      - { store: true }
`,
  );
});

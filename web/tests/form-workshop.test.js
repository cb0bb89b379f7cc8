import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GATEWAY, TOKEN, audit, button, graphql, open, sees } from './browser.js';
import { tab } from './designer.js';

const NEWEST_MAIL = '{ deliveries(form: "workshop", first: 1) { nodes { target body } } }';
const STORED = '{ form(name: "workshop") { submissions { nodes { answers { field value } } } } }';

for (const javaScriptEnabled of [true, false]) {
  test(`three participants in German, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async (context) => {
    const options = { javaScriptEnabled, locale: 'de-DE' };
    const browser = (url) => open(context, url.replace(GATEWAY, ''), options);
    // axe-core is a script itself.
    const look = (page, screen) => javaScriptEnabled && audit(page, `workshop-${screen}`, { isStrict: true });
    const row = (page, number) => page.getByRole('group', { name: `Person ${number}`, exact: true });
    const stored = async () => (await graphql(STORED)).submissions.nodes;
    const before = (await stored()).length;

    const first = await browser('/forms/workshop');
    await sees(first, 'Schritt 1 von 3');
    await first.getByLabel('Ihr Name').fill('Zoë');
    await first.getByLabel('E-Mail').fill(`zoe-${javaScriptEnabled}@example.org`);
    await first.getByLabel('Land').selectOption({ label: 'Österreich' });
    await look(first, 'contact');
    await button(first, 'Weiter').click();
    for (const [index, name] of ['Zoë', 'Falsch', 'Åsa', 'Ömer'].entries()) {
      if (index) await button(first, 'Weitere Person hinzufügen').click();
      await row(first, index + 1)
        .getByLabel('Name')
        .fill(name);
      await row(first, index + 1)
        .getByLabel('Alter')
        .fill(name === 'Ömer' ? '9' : '40');
    }
    await button(first, 'Entfernen: Person 2').click();
    await row(first, 4).waitFor({ state: 'detached' });
    await row(first, 1).getByLabel('Suppe').check();
    if (javaScriptEnabled) await sees(first, '82,50');
    await look(first, 'people');
    await button(first, 'Später fortsetzen').click();
    const link = await first.getByRole('alert').getByRole('link').innerText();
    await look(first, 'saved');

    const second = await browser(link);
    second.expected = /status of 422/;
    await look(second, 'continue');
    await button(second, 'Fortsetzen').click();
    await button(second, 'Weiter').click();
    await sees(second.getByRole('alert'), 'Person 3: Ein Elternteil ist einverstanden: Wir brauchen');
    await look(second, 'mistakes');
    await second.getByRole('checkbox').check();
    await button(second, 'Weiter').click();
    await button(second, 'Ändern: Kontakt').click();
    await second.getByLabel('Telefon').fill('+43 1 234');
    await button(second, 'Weiter').click();
    await sees(second, 'Schritt 3 von 3');
    await look(second, 'summary');
    await button(second, 'Absenden').click();
    if (!javaScriptEnabled) {
      await sees(second, 'noch nicht gesendet');
      await second.waitForTimeout(5000);
      await button(second, 'Absenden').click();
    }
    await sees(second, `Wir senden eine E-Mail an zoe-${javaScriptEnabled}@example.org`);
    await look(second, 'sent');

    const [mail] = (await graphql(NEWEST_MAIL)).nodes;
    const third = await browser(mail.body.match(/http\S+/)[0]);
    await look(third, 'confirm');
    assert.equal((await stored()).length, before);
    await button(third, 'Bestätigen').click();
    await sees(third, 'Vielen Dank, Zoë. Sie sind angemeldet.');
    await look(third, 'confirmed');
    const answers = Object.fromEntries((await stored())[0].answers.map(({ field, value }) => [field, value]));
    assert.deepEqual(
      [1, 2, 3].map((number) => answers[`participants.${number}.name`]),
      ['Zoë', 'Åsa', 'Ömer'],
    );
    assert.deepEqual([answers.participants, answers.country, answers.phone], ['3', 'AT', '+43 1 234']);
    assert.match((await graphql(NEWEST_MAIL)).nodes[0].body, /^Zoë, 40: Soup\nÅsa, 40: no lunch\n/);
  });
}

test('the outbox shows the mail with its link, and the repository its folders', async (context) => {
  const definition = '{ kind: expression, folder: Shop/Prices, expression: "1" }';
  await graphql(
    'mutation($d: String!) { createRepositoryItem(input: { name: "one", definition: $d }) { userErrors { code } } }',
    { d: definition },
  );
  const page = await open(context, `/admin#token=${TOKEN}`);
  await page.getByRole('link', { name: 'Forms' }).click();
  await page.getByRole('link', { name: 'workshop' }).click();
  await tab(page, 'Outbox');
  await page.getByRole('button', { name: 'Bitte bestätigen Sie' }).first().click();
  await page.getByRole('link', { name: '_confirm=' }).waitFor();
  await page.getByRole('link', { name: 'Repository' }).click();
  await sees(page.locator('.folder .folder'), 'expression');
  await audit(page, 'repository-folders');
});

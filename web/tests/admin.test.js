import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TOKEN, audit, button, fetchText, graphql, open, rewrite, sees } from './browser.js';

const editor = (page, name) => page.getByRole('textbox', { name, exact: true });
const item = (page, name) => page.getByRole('treeitem', { name });

async function openProfile(context, name, options) {
  const page = await open(context, `/admin#token=${TOKEN}`, options);
  await page.getByRole('link', { name }).click();
  await sees(page, 'No errors or warnings');
  return page;
}

test('from signing in to a restored revision', async (context) => {
  const page = await open(context, '/admin');
  const [dialog, code, xml] = [page.getByRole('dialog'), editor(page, 'TypoScript'), editor(page, 'XML')];
  page.expected = /status of 401/;
  await page.getByLabel('Token').fill('wrong');
  await button(page, 'Sign in').click();
  await sees(page, 'The token is wrong');
  await audit(page, 'sign-in');
  await page.getByLabel('Token').fill(TOKEN);
  await page.keyboard.press('Enter');
  await sees(page, 'No profile is open');
  await audit(page, 'profiles');

  await button(page, 'New profile').click();
  await dialog.getByLabel('Name').fill('tabs');
  await dialog.getByLabel('One level').check();
  await audit(page, 'new-profile');
  await button(dialog, 'Create').click();
  await sees(xml, 'Gardens');

  await code.press('Control+End');
  await page.keyboard.insertText('10.title.field = subtitel');
  await sees(page, 'did you mean `subtitle`?');
  assert.equal(await page.locator('.cm-lintRange-error').innerText(), 'subtitel');
  await audit(page, 'mistake');
  for (let count = 0; count < 4; count += 1) await page.keyboard.press('Backspace');
  await page.keyboard.type('i');
  await page.getByRole('option', { name: 'subtitle' }).click();
  await page.getByLabel('Page', { exact: true }).fill('2');
  await sees(xml, 'Under-fives go free');
  assert.doesNotMatch(await fetchText('/xml/tabs?id=2'), /Under-fives/);
  await button(page, 'Save').click();
  await sees(page, 'Saved as revision 2');
  const url = await page.locator('.url a').first().innerText();
  assert.match(await fetchText(url), /title="Under-fives go free"/);

  const saveTheirs = (name) =>
    graphql(
      `mutation { updateProfile(input: {name: "tabs", typoscript: "rootTagName = ${name}\\n10 = LEVEL\\n10.tagName = p"}) { __typename } }`,
    );
  await saveTheirs('theirs');
  await code.press('Control+End');
  await page.keyboard.insertText('\nrootTagName = mine');
  await page.keyboard.press('Control+s');
  await sees(dialog, 'Someone else has saved meanwhile');
  await audit(page, 'conflict');
  await button(dialog, 'Save mine over theirs').click();
  await sees(page, 'Saved as revision 4');
  assert.match(await fetchText(url), /^<mine>/);

  await button(page, 'History').click();
  await dialog.getByRole('button', { name: 'Revision 2' }).click();
  await sees(dialog.locator('.cm-changedLine'), 'subtitle');
  await audit(page, 'history');
  await button(dialog, 'Restore revision 2').click();
  await sees(page, 'Saved as revision 5');
  assert.match(await fetchText(url), /^<menu>/);
  assert.doesNotMatch(await code.innerText(), /mine/);

  await saveTheirs('earlier');
  await code.press('Control+End');
  await page.keyboard.insertText('\nrootTagName = mine');
  await page.keyboard.press('Control+s');
  await sees(dialog, 'earlier');
  await saveTheirs('later');
  await button(dialog, 'Drop mine, load theirs').click();
  await sees(page, 'Saved as revision 7');
  await sees(code, 'later');
});

test('the link signs in, and the token stays out of the URL and of lasting storage', async (context) => {
  const page = await openProfile(context, 'app');
  await page.getByRole('region', { name: 'Preview' }).getByLabel('Language').selectOption('Deutsch');
  await sees(editor(page, 'XML'), 'Öffnungszeiten');
  await audit(page, 'editor');
  assert.ok(!page.url().includes(TOKEN) && !JSON.stringify(await page.context().storageState()).includes(TOKEN));
  await button(page, 'Sign out').click();
  assert.equal(await page.evaluate(() => sessionStorage.length), 0);
});

test('the form edits a profile, once its comments may go', async (context) => {
  const page = await openProfile(context, 'footer');
  await button(page, 'Form').click();
  assert.ok(await page.getByLabel('Root element').isDisabled());
  await button(page, 'Drop them and use the form').click();
  await page.getByLabel('Element name').fill('entry');
  await button(page, '+ Add condition').click();
  await page.getByLabel('Value', { exact: true }).fill('Privacy');
  await button(page, 'Save').click();
  await sees(page, 'Saved as revision 2');
  assert.deepEqual((await fetchText('/xml/footer')).match(/>[^<>\n]+<\/entry/g), [
    '>Contact</entry',
    '>Write to the curator</entry',
  ]);
  await audit(page, 'form-view');
});

test('the form edits a kind of menu, and keeps every option', async (context) => {
  const typoscript = `rootTagName = around
special = browse
special.items = prev|next
special.prev.fields.title = Back
entryLevel = 1
expandAll = 0
alwaysActivePIDlist = 2,3
begin = 1
maxItems = 5
alternativeSortingField = title
showAccessRestrictedPages = 45
showAccessRestrictedPages.addParams = &from=###PAGE_ID###
10 = LEVEL
10.tagName = a
10.1 = CDATA
10.1.field = title`;
  await graphql(
    'mutation($typoscript: String) { createProfile(input: {name: "around", typoscript: $typoscript}) { __typename } }',
    { typoscript },
  );
  const fields = `special specialOptions { name value } entryLevel expandAll alwaysActivePidList begin maxItems
    alternativeSortingField showAccessRestrictedPages accessRestrictedParams`;
  const stored = async () => (await graphql(`{ profile(name: "around") { structure { ${fields} } } }`)).structure;
  const before = await stored();
  const page = await openProfile(context, 'around');
  const field = (label) => page.getByLabel(label, { exact: true });
  await button(page, 'Form').click();
  assert.equal(await page.getByLabel('Kind of menu').locator('option').count(), 10);
  await field('special.prev.fields.title').fill('Earlier');
  await field('Name of another option').fill('up.fields.title');
  await button(page, 'Add option').click();
  await field('special.up.fields.title').fill('Above');
  await field('special.items').fill('prev|up');
  await audit(page, 'kind');
  await button(page, 'Save').click();
  await sees(page, 'Saved as revision 2');
  assert.deepEqual({ ...(await stored()), specialOptions: [] }, { ...before, specialOptions: [] });
  assert.match(await fetchText('/xml/around?id=20'), /Earlier.*Above/);

  await page.getByLabel('Kind of menu').selectOption('Directory');
  for (const name of ['items', 'prev.fields.title', 'up.fields.title'])
    await button(page, `Remove special.${name}`).click();
  await field('special.value').fill('2');
  await field('Start at level').selectText();
  await page.keyboard.type('-2');
  await field('Always active pages').press('End');
  await page.keyboard.type(', 10');
  await field('First item').fill('2');
  await field('Item limit').fill('2');
  await field('Sort by').fill('title DESC');
  await page.getByLabel('Expand all branches').check();
  await field('Link restricted pages to').fill('6');
  await field('Parameters of that link').fill('&a=1');
  await button(page, 'Save').click();
  await sees(page, 'Saved as revision 3');
  assert.deepEqual(await stored(), {
    special: 'DIRECTORY',
    specialOptions: [{ name: 'value', value: '2' }],
    entryLevel: -2,
    expandAll: true,
    alwaysActivePidList: [2, 3, 10],
    begin: 2,
    maxItems: 2,
    alternativeSortingField: 'title DESC',
    showAccessRestrictedPages: '6',
    accessRestrictedParams: '&a=1',
  });
  const json = await fetchText(await page.getByRole('link', { name: '/json/around' }).innerText());
  assert.match(json, /Opening hours.*Getting here/s);
  assert.equal(JSON.parse(json).children.length, 2);
});

test('the preview shows what groups see, and the text completes kinds, options and fields', async (context) => {
  const page = await openProfile(context, 'members');
  const [code, xml] = [editor(page, 'TypoScript'), editor(page, 'XML')];
  await page.getByLabel('Member groups').fill('1');
  await sees(xml, 'Seed exchange');
  assert.doesNotMatch(await xml.innerText(), /Patrons/);
  await page.getByLabel('Member groups').fill('1, 2');
  await sees(xml, 'Patrons');
  for (const [text, typed, offered] of [
    ['special = ', 'cat', 'categories'],
    ['special = rootline\nspecial.', 'rev', 'reverseOrder'],
    ['10.a.field = ', '@has', '@hasChildren'],
    ['', 'entry', 'entryLevel'],
  ]) {
    await rewrite(code, `indent = 2\n${text}`);
    await page.keyboard.type(typed);
    await page.getByRole('option', { name: offered }).waitFor();
  }
});

test('copy, rename, delete and undelete', async (context) => {
  const page = await openProfile(context, 'kiosk');
  const dialog = page.getByRole('dialog');
  for (const [verb, name] of [
    ['Copy', 'second'],
    ['Rename', 'third'],
  ]) {
    await button(page, verb).click();
    await dialog.getByLabel('New name').fill(name);
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name, exact: true }).waitFor();
  }
  await button(page, 'Delete').click();
  await button(dialog, 'Delete').click();
  await page.getByText('Deleted (2)').click();
  assert.match(await fetchText('/xml/third'), /PROFILE_NOT_FOUND/);
  await button(page, 'Restore third').click();
  await sees(page, 'Saved as revision 3');
  assert.match(await fetchText('/?type=557'), /<kiosk/);
});

test('typed text outlives an outage, a wrong token and a wish to leave', async (context) => {
  const page = await openProfile(context, 'default');
  const [code, typed] = [editor(page, 'TypoScript'), 'dre_pt2xml.10.parameters.linkPrefix = <img src=x>'];
  page.expected = /status of (401|503)/;
  await rewrite(code, typed);
  await sees(editor(page, 'XML'), '&lt;img src=x&gt;');

  const away = { errors: [{ message: 'the database is not available', extensions: { code: 'UNAVAILABLE' } }] };
  await page.route('**/graphql', (route) => route.fulfill({ status: 503, json: away }));
  await button(page, 'Save').click();
  await sees(page.getByRole('alert'), 'The database is not available');
  await audit(page, 'outage');
  await page.unroute('**/graphql');

  const asked = new Promise((resolve) =>
    page.once('dialog', (question) => question.dismiss().then(() => resolve(question.message()))),
  );
  await page.getByRole('link', { name: 'Pages' }).click();
  assert.match(await asked, /not saved/);

  await page.evaluate(() => sessionStorage.setItem('t3gate-token', 'rotated-away'));
  await button(page, 'Save').click();
  await page.getByRole('dialog', { name: 'The token was refused' }).getByLabel('Token').fill(TOKEN);
  await page.keyboard.press('Enter');
  await button(page, 'Save').click();
  await sees(page, 'Saved as revision 1');
  assert.equal((await graphql('{ profile(name: "default") { typoscript } }')).typoscript, typed);
});

test('the tree explains a page, and edits by keyboard and by mouse', async (context) => {
  const page = await open(context, `/admin#token=${TOKEN}`);
  const [dialog, { keyboard }, title] = [page.getByRole('dialog'), page, '<img src=x> & Co'];
  const below = async (uid) =>
    (await graphql(`{ page(uid: ${uid}) { children { title } } }`)).children.map((child) => child.title);
  await page.getByRole('link', { name: 'Pages' }).click();
  await page.getByLabel('Search pages').fill('seed');
  await page.getByRole('button', { name: 'Seed exchange' }).click();
  await sees(page, 'Visitors cannot open it: page 47 is for logged-in visitors only');
  await sees(item(page, "Members' area"), 'restricted');
  await item(page, "What's on").dblclick();
  await sees(item(page, 'Bicentenary'), 'timed');
  await item(page, 'Seed exchange').click();
  await audit(page, 'pages');

  await item(page, 'Learn').click();
  await keyboard.press('n');
  await dialog.getByLabel('Title').fill('Draft');
  await keyboard.press('Enter');
  await sees(item(page, 'Draft'), 'hidden');
  await item(page, 'Draft').press('F2');
  await dialog.getByLabel('Title', { exact: true }).fill(title);
  await keyboard.press('Enter');
  await item(page, title).press('h');
  await item(page, title).getByText('hidden').waitFor({ state: 'detached' });
  await keyboard.press('Alt+ArrowUp');
  await page.locator('[aria-selected=true][aria-posinset="3"]:focus').waitFor();
  assert.deepEqual(await below(5), ['Schools', 'Courses for adults', title, 'Plant library']);

  await item(page, title).dragTo(item(page, 'Schools'));
  await page.locator('[aria-selected=true][aria-level="4"]').waitFor();
  assert.deepEqual(await below(40), [title]);
  await button(page, 'Move').click();
  await dialog.getByLabel('New parent').fill('24');
  await dialog.getByLabel('Place').selectOption('After Oak trail');
  await audit(page, 'move');
  await button(dialog, 'Move').click();
  await sees(page, 'The gardens › Arboretum');
  assert.deepEqual(await below(24), ['Oak trail', title]);

  await item(page, title).press('Delete');
  await button(dialog, 'Delete').click();
  await item(page, title).waitFor({ state: 'detached' });
  await page.getByLabel('Show deleted').check();
  await item(page, title).click();
  await button(page, 'Restore').click();
  await button(page, 'Rename').waitFor();
  assert.deepEqual(await below(24), ['Oak trail', title]);
});

test('the explorer runs its samples, completes fields and shows the docs', async (context) => {
  const page = await open(context, `/admin#token=${TOKEN}`);
  await page.getByRole('link', { name: 'GraphQL' }).click();
  for (const [sample, expected] of [
    ['Search pages', 'rootline'],
    ['Invisible pages', 'absence'],
    ['Profiles', 'typeNum'],
    ['Preview a text', '<menu>'],
    ['A menu', 'Opening hours'],
  ]) {
    await page.getByLabel('Sample').selectOption(sample);
    await button(page, 'Run').click();
    await sees(editor(page, 'Answer'), expected);
    assert.doesNotMatch(await editor(page, 'Answer').innerText(), /"errors"/);
  }
  await audit(page, 'explorer');
  await button(page, '[Page!]!').click();
  await sees(page, 'The URL that TYPO3 would print.');
  await rewrite(editor(page, 'Query'), '{ page(uid: 1) { parent { ');
  await page.keyboard.type('navT');
  await page.getByRole('option', { name: 'navTitle' }).waitFor();
});

async function openInForm(context, name) {
  await graphql(
    `mutation { createProfile(input: {name: "${name}", typoscript: "rootTagName = menu\\n10 = LEVEL\\n10.tagName = a\\n10.1 = CDATA\\n10.1.field = title"}) { __typename } }`,
  );
  const page = await openProfile(context, name);
  await button(page, 'Form').click();
  return page;
}

test('invalid input in the form blocks saving', async (context) => {
  const page = await openInForm(context, 'strict');
  const stored = () => graphql('{ profile(name: "strict") { revision structure { maxItems alwaysActivePidList } } }');
  for (const [label, wrong, right] of [
    ['Always active pages', '1, x', '1, 2'],
    ['Item limit', '-3', '3'],
  ]) {
    await page.getByLabel(label).fill(wrong);
    await button(page, 'Save').click();
    await page.getByLabel(label).and(page.locator('[aria-invalid=true]:focus')).waitFor();
    await page.keyboard.press('Control+s');
    await sees(page, 'Nothing was saved');
    assert.equal(await page.getByLabel(label).inputValue(), wrong);
    assert.equal((await stored()).revision, 1);
    await page.getByLabel(label).fill(right);
  }
  await page.keyboard.press('Control+s');
  await sees(page, 'Saved as revision 2');
  assert.deepEqual((await stored()).structure, { maxItems: 3, alwaysActivePidList: [1, 2] });
});

test('a form edit is saved if it comes just as the one before is answered', async (context) => {
  const page = await openInForm(context, 'quick');
  const limit = await page.getByLabel('Item limit').elementHandle();
  await page.getByRole('region', { name: 'Preview' }).evaluate((preview, input) => {
    const observer = new MutationObserver(() => {
      if (preview.ariaBusy === 'true') return;
      observer.disconnect();
      input.value = '3';
      input.dispatchEvent(new Event('input'));
      setTimeout(() => dispatchEvent(new KeyboardEvent('keydown', { key: 's', ctrlKey: true })));
    });
    observer.observe(preview, { attributeFilter: ['aria-busy'] });
  }, limit);
  await page.getByLabel('Root element').fill('kept');
  await sees(page, 'Saved as revision 2');
  assert.match((await graphql('{ profile(name: "quick") { typoscript } }')).typoscript, /kept.*maxItems = 3/s);
});

test('a form edit outlives typing straight after it', async (context) => {
  const page = await openInForm(context, 'hasty');
  await page.route('**/graphql', (route) => setTimeout(() => route.continue().catch(() => {}), 600));
  await page.getByLabel('Root element').fill('kept');
  await button(page, 'TypoScript').click();
  await editor(page, 'TypoScript').click();
  await page.keyboard.press('Control+End');
  await page.keyboard.insertText('\nmaxItems = 2');
  await page.keyboard.press('Control+s');
  await sees(page, 'Saved as revision 2');
  assert.match((await graphql('{ profile(name: "hasty") { typoscript } }')).typoscript, /kept.*maxItems = 2/s);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TOKEN, audit, button, fetchText, graphql, open, sees } from './browser.js';

const item = (page, name) => page.getByRole('treeitem', { name });
const panel = (page) => page.getByRole('region', { name: 'Properties' });
const field = (page, label) => panel(page).getByLabel(label, { exact: true });
const pickLanguage = (page, name) => panel(page).getByRole('group').getByRole('button', { name }).click();
const records = async (uid, fields) =>
  (await graphql(`{ page(uid: ${uid}, includeInvisible: true) { records { ${fields} } } }`)).records;
const below = async (uid) => (await graphql(`{ page(uid: ${uid}) { children { uid } } }`)).children.map((it) => it.uid);

async function select(page, title) {
  await page.getByLabel('Search pages').fill(title);
  await page.locator('.results').getByRole('button', { name: title }).first().click();
  await page.getByRole('heading', { name: title, exact: true }).waitFor();
}

async function openPages(context, options) {
  const page = await open(context, `/admin#token=${TOKEN}`, options);
  await page.getByRole('link', { name: 'Pages' }).click();
  return page;
}

async function openPage(context, title, options) {
  const page = await openPages(context, options);
  await select(page, title);
  return page;
}

/** Gives the input that was sent. */
async function save(page, verb = 'Save') {
  const sent = page.waitForRequest((request) => request.postData()?.includes('mutation'));
  await button(page, verb).click();
  await panel(page).getByText('Saved', { exact: true }).waitFor();
  return (await sent).postDataJSON().variables.input;
}

/** Changes the gateway's answers, for set-ups that the demo is not. */
function rewriteAnswers(page, change) {
  return page.route('**/graphql', async (route) => {
    const json = await (await route.fetch()).json();
    change(json.data);
    await route.fulfill({ json });
  });
}

test('only changed properties are saved, times are local, and errors stand at their field', async (context) => {
  await graphql('mutation { updatePage(input: {uid: 31, startTime: "2024-07-01T08:00:42Z"}) { __typename } }');
  const page = await openPage(context, 'Family days', { timezoneId: 'Europe/Berlin' });
  assert.equal(await field(page, 'Publish from').inputValue(), '2024-07-01T10:00');
  await field(page, 'Publish until').fill('2036-01-15T12:30');
  await field(page, 'Description').fill('<b>Fun</b> & games');
  await field(page, 'Leave out of menus').check();
  await field(page, 'Title').fill(' ');
  await page.keyboard.press('Control+s');
  await sees(panel(page).getByRole('alert'), 'A page needs a title');
  await field(page, 'Title').and(page.locator('[aria-invalid=true]:focus')).waitFor();
  await audit(page, 'properties');
  await field(page, 'Title').fill('Family days');
  const sent = await save(page);
  assert.deepEqual(Object.keys(sent).sort(), ['description', 'endTime', 'expectedVersion', 'navHide', 'uid']);
  assert.deepEqual(await records(31, 'startTime endTime description navHide'), [
    {
      startTime: '2024-07-01T08:00:42Z',
      endTime: '2036-01-15T11:30:00Z',
      description: '<b>Fun</b> & games',
      navHide: true,
    },
  ]);
  await sees(item(page, 'Family days'), 'not in menus');

  await button(page, 'Clear “Publish until”').click();
  await field(page, 'Address (slug)').fill('Fun Days');
  await save(page);
  assert.deepEqual(await records(31, 'endTime slug'), [{ endTime: null, slug: '/fun-days' }]);
  assert.equal(await field(page, 'Address (slug)').inputValue(), '/fun-days');
  await sees(panel(page), 'The address was saved as “/fun-days”, not as typed.');
});

test('each type of page has its own fields', async (context) => {
  const page = await openPage(context, 'Rock garden');
  const kind = field(page, 'Type of page');
  assert.equal(await field(page, 'Target page').count(), 0);
  await kind.selectOption('LINK');
  await field(page, 'Link URL').fill('https://abandoned.example/');
  await kind.selectOption('SHORTCUT');
  await field(page, 'Target page').fill('9999');
  await button(page, 'Save').click();
  await field(page, 'Target page').and(page.locator('[aria-invalid=true]')).waitFor();
  await field(page, 'Target page').fill('24');
  await sees(panel(page), 'This is “Arboretum”.');
  await field(page, 'Leads to').selectOption('FIRST_SUBPAGE');
  await audit(page, 'shortcut');
  await save(page);
  assert.deepEqual(await records(27, 'kind shortcutUid shortcutMode url'), [
    { kind: 'SHORTCUT', shortcutUid: 24, shortcutMode: 'FIRST_SUBPAGE', url: '' },
  ]);
  await kind.selectOption('MOUNT_POINT');
  await field(page, 'Mounted page').fill('61');
  await panel(page).getByLabel('Show the mounted page').check();
  await save(page);
  assert.deepEqual(await records(27, 'mountedUid mountReplaces'), [{ mountedUid: 61, mountReplaces: true }]);
  await kind.selectOption('CUSTOM');
  await field(page, 'Type number (doktype)').fill('116');
  await save(page);
  assert.deepEqual(await records(27, 'kind doktype'), [{ kind: 'CUSTOM', doktype: 116 }]);
});

test('a translation is created, edited and deleted', async (context) => {
  const page = await openPage(context, 'Accessibility');
  const german = async () => (await records(13, 'title navTitle slug hidden'))[1];
  await pickLanguage(page, 'Deutsch');
  await button(page, 'Translate it').click();
  await field(page, 'Title').clear();
  await field(page, 'Title').fill('Barrierefreiheit');
  assert.ok(await panel(page).getByLabel('also apply to subpages').isDisabled());
  await save(page, 'Create translation');
  assert.deepEqual(await german(), {
    title: 'Barrierefreiheit',
    navTitle: '',
    slug: '/besuch/barrierefreiheit',
    hidden: true,
  });

  await field(page, 'Hide from visitors').uncheck();
  await field(page, 'Title in menus').fill('Ohne Stufen');
  await save(page);
  assert.match(await fetchText('/xml/app?id=1&L=1'), /Ohne Stufen/);
  await audit(page, 'translation');

  // Someone else deletes it while it is edited.
  await field(page, 'Title').fill('Zugang');
  await graphql('mutation { deletePageTranslation(uid: 13, language: 1) { __typename } }');
  await button(page, 'Save').click();
  await sees(page, 'Someone else has deleted this translation');
  await save(page, 'Create translation');
  assert.deepEqual(await german(), {
    title: 'Zugang',
    navTitle: 'Ohne Stufen',
    slug: '/besuch/barrierefreiheit',
    hidden: false,
  });

  await button(page, 'Delete translation').click();
  assert.ok(await german());
  await button(page.getByRole('dialog'), 'Delete').click();
  await sees(page, 'This page is not translated into Deutsch');
  assert.deepEqual(await records(13, 'title'), [{ title: 'Accessibility' }]);
});

test('when a second tab saves first, nothing typed is lost', async (context) => {
  const [mine, theirs] = [await openPage(context, 'Volunteer'), await openPage(context, 'Volunteer')];
  const dialog = mine.getByRole('dialog', { name: 'Someone else has saved meanwhile' });
  await field(mine, 'Subtitle').fill('Mine');
  await field(theirs, 'Subtitle').fill('Theirs');
  await field(theirs, 'Description').fill('Only theirs');
  await save(theirs);
  await button(mine, 'Save').click();
  await sees(dialog.getByRole('row', { name: /Subtitle.*Theirs.*Mine/ }), 'both changed');
  await audit(mine, 'page-conflict');
  await button(dialog, 'Keep editing').click();
  assert.equal(await field(mine, 'Subtitle').inputValue(), 'Mine');
  await button(mine, 'Save').click();
  await dialog.waitFor();
  assert.deepEqual(await records(46, 'subtitle'), [{ subtitle: 'Theirs' }]);
  await save(mine, 'Save my changes');
  assert.deepEqual(await records(46, 'subtitle description'), [{ subtitle: 'Mine', description: 'Only theirs' }]);

  await field(theirs, 'Subtitle').fill('Too late');
  await button(theirs, 'Save').click();
  await button(theirs, 'Discard mine').click();
  await theirs.getByRole('dialog').waitFor({ state: 'detached' });
  assert.equal(await field(theirs, 'Subtitle').inputValue(), 'Mine');
});

test('unsaved input outlives another language, another page and a change in the tree', async (context) => {
  const page = await openPage(context, 'Getting here');
  await field(page, 'Subtitle').fill('By bus');
  await pickLanguage(page, 'Deutsch');
  await field(page, 'Subtitle').fill('Mit dem Bus');
  await item(page, 'Learn').click();
  await sees(item(page, 'Getting here'), 'unsaved');
  await page.getByRole('heading', { name: 'Learn' }).waitFor();
  await audit(page, 'unsaved');
  const asked = page.waitForEvent('dialog').then((question) => question.dismiss());
  await page.getByRole('link', { name: 'Profiles' }).click();
  await asked;

  await button(page, 'Getting here (English)').click();
  await item(page, 'Getting here').press('h');
  await field(page, 'Hide from visitors').and(page.locator(':checked')).waitFor();
  await save(page);
  await pickLanguage(page, 'Deutsch');
  await save(page);
  assert.deepEqual(await records(12, 'subtitle hidden'), [
    { subtitle: 'By bus', hidden: true },
    { subtitle: 'Mit dem Bus', hidden: false },
  ]);
});

test('hiding, renaming, moving and deleting can be undone', async (context) => {
  const page = await openPage(context, 'The gardens');
  const [dialog, order] = [page.getByRole('dialog'), await below(1)];
  async function undo(message, press = () => button(page, 'Undo').click()) {
    await sees(page, message);
    await press();
    await sees(page, 'The change to “The gardens” was undone.');
  }
  await item(page, 'The gardens').press('h');
  await sees(page, '“The gardens” is now hidden from visitors.');
  assert.ok(!(await below(1)).includes(3));
  await audit(page, 'undo');
  await undo('is now hidden', () => item(page, 'The gardens').press('Control+z'));
  assert.deepEqual(await below(1), order);

  await item(page, 'The gardens').press('F2');
  await sees(dialog, 'Menus show “Gardens”, not the title.');
  await dialog.getByLabel('Title in menus').fill('Grounds');
  await audit(page, 'rename');
  await button(dialog, 'Rename').click();
  await sees(page, 'was renamed');
  assert.match(await fetchText('/xml/app?id=1'), /"Grounds"/);
  await undo('was renamed');
  assert.match(await fetchText('/xml/app?id=1'), /"Gardens"/);

  await item(page, 'The gardens').press('Alt+ArrowRight');
  await sees(page, 'was moved');
  assert.ok((await below(2)).includes(3));
  await undo('was moved');
  assert.deepEqual(await below(1), order);

  await item(page, 'The gardens').press('Delete');
  await dialog.getByLabel('Delete the pages below it too').check();
  await button(dialog, 'Delete').click();
  await undo('was deleted');
  assert.deepEqual(await below(20), [21, 22]);

  await item(page, 'The gardens').press('h');
  await sees(page, 'is now hidden');
  await graphql('mutation { updatePage(input: {uid: 3, subtitle: "Closed on purpose"}) { __typename } }');
  await button(page, 'Undo').click();
  await sees(page.getByRole('alert'), 'has been changed in the meantime');
  assert.equal((await records(3, 'hidden'))[0].hidden, true);
});

test('the search finds slugs and translations, and says why', async (context) => {
  const page = await openPages(context);
  await page.getByLabel('Search pages').fill('/support/membership');
  await sees(page.getByRole('button', { name: 'Become a member' }), 'Address (slug): /support/membership');
  await page.getByLabel('Search pages').fill('öffnung');
  const found = page.getByRole('button', { name: 'Opening hours' });
  await sees(found, 'Title in Deutsch: Öffnungszeiten');
  assert.equal(await found.locator('mark').innerText(), 'Öffnung');
  await audit(page, 'search');
  await found.click();
  assert.equal(await field(page, 'Title').inputValue(), 'Öffnungszeiten');
});

test('a page is explained for groups', async (context) => {
  const page = await openPage(context, "Patrons' evenings");
  await page.getByLabel('Profile').selectOption('members');
  await page.getByLabel('Member groups').fill('1');
  await sees(page, /It is not in this menu: page 49/);
  await page.getByLabel('Member groups').fill('1, 2');
  await sees(page, 'It is in this menu.');
});

test('without a site configuration, a language is added by its id', async (context) => {
  const page = await openPages(context);
  await rewriteAnswers(page, (data) => data.page?.site && (data.page.site = null));
  await select(page, 'Schools');
  await button(page, '+ Add language').click();
  await page.getByLabel('Language id').fill('1');
  await page.keyboard.press('Enter');
  await button(page, 'Translate it').click();
  await field(page, 'Title').fill('Schulen');
  await save(page, 'Create translation');
  assert.deepEqual((await records(40, 'language title'))[1], { language: 1, title: 'Schulen' });
  await page.unrouteAll({ behavior: 'ignoreErrors' });
});

test('a half-typed time is not saved as no time', async (context) => {
  const page = await openPage(context, 'Bicentenary 2035', { timezoneId: 'UTC' });
  await field(page, 'Publish from').press('Backspace');
  await button(page, 'Save').click();
  await field(page, 'Publish from').and(page.locator(':invalid:focus')).waitFor();
  await page.keyboard.type('02');
  await save(page);
  // The first part of the input is the day or the month, by the browser's own language.
  assert.match((await records(33, 'startTime'))[0].startTime, /^2035-0(1-02|2-01)T/);
});

test('without page writes the properties can only be read', async (context) => {
  const page = await open(context, `/admin#token=${TOKEN}`);
  await rewriteAnswers(page, (data) => data.gateway && (data.gateway.allowsPageWrites = false));
  await page.getByRole('link', { name: 'Pages' }).click();
  await select(page, 'Plan your visit');
  await pickLanguage(page, 'Deutsch');
  assert.equal(await field(page, 'Title').inputValue(), 'Besuch planen');
  assert.equal(await panel(page).locator('form :is(input, select, textarea, button):enabled').count(), 0);
  await page.unrouteAll({ behavior: 'ignoreErrors' });
});

/** Saving must stop at this field, with this message. */
async function refuses(page, label, message) {
  await button(page, 'Save').click();
  await sees(panel(page).getByRole('alert'), message);
  await field(page, label).and(page.locator('[aria-invalid=true]:focus')).waitFor();
}

const hasFocus = (locator) => locator.and(locator.page().locator(':focus')).waitFor();

test('an incomplete time outlives another page, and only its button removes it', async (context) => {
  const page = await openPage(context, 'Bicentenary 2035');
  const before = await records(33, 'startTime endTime');
  await field(page, 'Publish until').press('1');
  await sees(panel(page).getByRole('alert'), 'incomplete');
  await button(page, 'Discard').click();
  await panel(page).getByRole('alert').waitFor({ state: 'detached' });
  assert.equal(await field(page, 'Publish until').evaluate((input) => input.validity.badInput), false);

  await field(page, 'Publish from').press('Backspace');
  await select(page, 'Learn');
  await select(page, 'Bicentenary 2035');
  await field(page, 'Publish from').press('Tab');
  await refuses(page, 'Publish from', 'incomplete');
  assert.deepEqual(await records(33, 'startTime endTime'), before);
  await button(page, 'Clear “Publish from”').click();
  assert.equal((await save(page)).startTime, null);
});

test('renaming shows a title saved meanwhile, and undo brings that one back', async (context) => {
  const page = await openPage(context, 'Oak trail');
  const dialog = page.getByRole('dialog');
  const uid = Number(await item(page, 'Oak trail').getAttribute('data-key'));
  await item(page, 'Oak trail').press('F2');
  await dialog.getByLabel('Title', { exact: true }).fill('Mine');
  await graphql(`mutation { updatePage(input: {uid: ${uid}, title: "Theirs", navTitle: "Oaks"}) { __typename } }`);
  await button(dialog, 'Rename').click();
  await sees(dialog, 'Title is now “Theirs”.');
  assert.equal(await page.getByRole('alert').count(), 1);
  await button(dialog, 'Rename').click();
  await sees(page, 'was renamed');
  assert.deepEqual((await records(uid, 'title navTitle'))[0], { title: 'Mine', navTitle: 'Oaks' });
  await button(page, 'Undo').click();
  await sees(page, 'was undone');
  assert.deepEqual((await records(uid, 'title navTitle'))[0], { title: 'Theirs', navTitle: 'Oaks' });
});

test('changes are undone one after the other, until properties are saved', async (context) => {
  const page = await openPages(context);
  const order = await below(1);
  async function hide(title) {
    await item(page, title).press('h');
    await sees(page, `“${title}” is now hidden`);
  }
  await hide('Learn');
  await hide('Shop');
  for (const title of ['Shop', 'Learn']) {
    await page.keyboard.press('Control+z');
    await sees(page, `The change to “${title}” was undone.`);
  }
  assert.deepEqual(await below(1), order);
  await page.getByText('was undone').waitFor({ state: 'detached' });

  await hide('Shop');
  await select(page, 'Learn');
  await field(page, 'Subtitle').fill('For all ages');
  await save(page);
  assert.equal(await button(page, 'Undo').count(), 0);
});

test('senseless slugs, times, links and shortcuts are refused', async (context) => {
  const page = await openPage(context, 'Learn');
  const before = await records(5, 'version');
  await field(page, 'Address (slug)').fill('https://www.fernhill.example/learn');
  await refuses(page, 'Address (slug)', 'not a whole URL');
  await field(page, 'Address (slug)').fill('/?!');
  await refuses(page, 'Address (slug)', 'a letter or a digit');
  await button(page, 'Discard').click();
  await field(page, 'Publish from').fill('2031-01-01T00:00');
  await field(page, 'Publish until').fill('2030-01-01T00:00');
  await refuses(page, 'Publish until', 'before the start');
  await button(page, 'Discard').click();
  await field(page, 'Type of page').selectOption('LINK');
  await refuses(page, 'Link URL', 'needs a URL');
  await field(page, 'Type of page').selectOption('SHORTCUT');
  await refuses(page, 'Target page', 'needs a target');
  await field(page, 'Target page').fill('5');
  await refuses(page, 'Target page', 'to itself');
  assert.deepEqual(await records(5, 'version'), before);

  // What was wrong before does not block another edit.
  await graphql('mutation { updatePage(input: {uid: 40, kind: LINK}) { __typename } }');
  await select(page, 'Schools');
  await field(page, 'Subtitle').fill('For classes');
  await save(page);
});

test('the explanation and the properties share their language', async (context) => {
  const page = await openPage(context, 'Opening hours');
  const explanation = page.getByRole('region', { name: 'Explanation' });
  await sees(page, 'act on the page in all languages');
  await pickLanguage(page, 'Deutsch');
  assert.equal(await explanation.getByRole('combobox', { name: 'Language', exact: true }).inputValue(), '1');
  await field(page, 'Hide from visitors').check();
  await save(page);
  await sees(explanation, 'visitors get it in a fallback language');
  await explanation.getByRole('combobox', { name: 'Language', exact: true }).selectOption('English');
  await panel(page).getByRole('button', { name: 'English', pressed: true }).waitFor();
});

test('Enter opens the page at a pasted address', async (context) => {
  const page = await openPages(context);
  for (const [address, slug] of [
    ['https://www.fernhill.example/visit/tickets', '/visit/tickets'],
    ['/de/besuch/anreise', '/besuch/anreise'],
    ['visit/tickets/', '/visit/tickets'],
  ]) {
    await page.getByLabel('Search pages').fill(address);
    await page.keyboard.press('Enter');
    await hasFocus(page.getByRole('region', { name: 'Selected page' }));
    await page.waitForFunction(
      (slug) => [...document.querySelectorAll('form input')].some(({ value }) => value === slug),
      slug,
    );
  }
});

test('the focus stays in the panel, and a deleted page is called deleted', async (context) => {
  const page = await openPage(context, 'Accessibility');
  await hasFocus(page.getByRole('region', { name: 'Selected page' }));
  await pickLanguage(page, 'Deutsch');
  await button(page, 'Translate it').click();
  await hasFocus(field(page, 'Title'));
  await save(page, 'Create translation');
  await hasFocus(panel(page).getByText('Saved', { exact: true }));
  await button(page, 'Delete translation').click();
  await button(page.getByRole('dialog'), 'Delete').click();
  await hasFocus(button(page, 'Translate it'));

  await pickLanguage(page, 'English');
  await field(page, 'Subtitle').fill('Step-free');
  await graphql('mutation { deletePage(uid: 13) { __typename } }');
  await button(page, 'Save').click();
  await sees(panel(page), 'Someone else has deleted this page');
  assert.equal(await page.getByRole('dialog').count(), 0);
  await button(page, 'Restore').click();
  await save(page);
  assert.equal((await records(13, 'subtitle'))[0].subtitle, 'Step-free');
});

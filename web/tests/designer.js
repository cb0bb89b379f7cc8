// What the designer's tests share.
import assert from 'node:assert/strict';
import { TOKEN, audit, button, graphql, open, sees } from './browser.js';

export const look = (page, name) => audit(page, `designer-${name}`, { isStrict: true });

export const settingsOf = (page) => page.getByRole('region', { name: 'Settings' });
export const canvasOf = (page) => page.getByRole('region', { name: 'Canvas' }).frameLocator('iframe');
export const tab = (page, name) =>
  page.getByRole('navigation', { name: 'Views of the form' }).getByRole('link', { name }).click();

/** Until the canvas shows the last edit. */
export const settled = (page) => page.locator('.designer > [aria-busy=false]').waitFor();

export async function pick(scope, menu, item) {
  await button(scope, menu).click();
  await scope.getByRole('menuitem', { name: item }).click();
}

/** The middle of a text on the canvas, which the layer above it takes the click for. */
export async function pointAt(page, text) {
  await settled(page);
  const target = canvasOf(page).getByText(text).first();
  await target.scrollIntoViewIfNeeded();
  const { x, y, height } = await target.boundingBox();
  return [x + 8, y + height / 2];
}

export async function retype(page, from, to) {
  await page.mouse.click(...(await pointAt(page, from)));
  await page.getByRole('textbox', { name: 'on the form' }).waitFor();
  await page.keyboard.type(`${to}\n`);
}

export async function openDesigner(context, name, { token = TOKEN, ...options } = {}) {
  const page = await open(context, `/admin#token=${token}`, options);
  await page.getByRole('banner').waitFor();
  await page.evaluate((hash) => (location.hash = hash), `#/forms/${name}`);
  if (name) await settled(page);
  return page;
}

export async function createForm(page, title, starter = 'Empty form') {
  await button(page, 'New form').click();
  await page.getByLabel('Title').fill(title);
  await page.getByRole('radio', { name: starter }).check();
  await button(page, 'Create').click();
  await settled(page);
}

/** The demo has no mail server, which is a warning. */
export async function publish(page, { hasWarning = false } = {}) {
  await button(page, 'Publish').click();
  if (hasWarning) await button(page, 'Publish anyway').click();
  await sees(page.getByRole('status'), /^Published$/);
}

/** The draft on the server, once the page has saved it. */
export async function draftOf(page, name) {
  await sees(page.getByRole('status'), 'Draft saved');
  return (await graphql('query($name: String!) { formDraft(name: $name) { definition } }', { name })).definition;
}

export async function store(verb, noun, name, definition) {
  const query = `mutation($input: ${verb}${noun}Input!) { ${verb.toLowerCase()}${noun}(input: $input) { userErrors { message } } }`;
  assert.deepEqual((await graphql(query, { input: { name, definition } })).userErrors, []);
}

// What the tests in a real browser share.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { after } from 'node:test';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { GATEWAY } from './api.js';

export * from './api.js';

const { SCREENSHOTS } = process.env;

const candidates = process.env.PATH.split(':').map((folder) => `${folder}/chromium`);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? candidates.find(existsSync) });
after(() => browser.close());

/** A tab whose console must stay free of errors, but for those that match `page.expected`. */
export async function open(test, path, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1360, height: 800 }, locale: 'en-GB', ...options });
  context.setDefaultTimeout(30_000);
  const [page, errors] = [await context.newPage(), []];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.stack));
  test.after(async () => {
    if (SCREENSHOTS && !test.passed) await page.screenshot({ path: `${SCREENSHOTS}/failed ${test.name}.png` });
    await context.close();
    assert.deepEqual(
      errors.filter((error) => !page.expected?.test(error)),
      [],
    );
  });
  await page.goto(GATEWAY + path);
  return page;
}

/**
 * Audits the screen in both themes and on a phone. With SCREENSHOTS set to a folder, it saves each.
 * `isStrict` also refuses minor findings.
 */
export async function audit(page, name, { isStrict = false } = {}) {
  const size = page.viewportSize();
  await page.evaluate(axe.source);
  for (const [look, colorScheme, viewport] of [
    ['dark', 'dark', size],
    ['narrow', 'light', { width: 390, height: 800 }],
    ['light', 'light', size],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(viewport);
    const { violations } = await page.evaluate(() => window.axe.run({ iframes: false, preload: false }));
    const grave = violations.filter(({ impact }) => isStrict || impact === 'serious' || impact === 'critical');
    if (SCREENSHOTS)
      await page.screenshot({ path: `${SCREENSHOTS}/${name}-${look}.png`, fullPage: true, caret: 'initial' });
    assert.deepEqual(
      grave.flatMap(({ id, nodes }) => nodes.map((node) => `${name}, ${look}: ${id}: ${node.html}`)),
      [],
    );
    assert.ok(
      await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
      `${name} is too wide when ${look}`,
    );
  }
}

export const fetchText = async (url) => (await fetch(new URL(url, GATEWAY))).text();
export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const sees = (scope, text) => scope.getByText(text).first().waitFor();

/** Replaces all the text of a code editor. */
export async function rewrite(editor, text) {
  await editor.press('Control+a');
  await editor.page().keyboard.insertText(text);
}

/** The file that a click downloads. */
export async function saved(page, control) {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return { name: download.suggestedFilename(), content: readFileSync(await download.path()) };
}

// Reads and clicks the real workbench, through the DevTools port that both hosts open.
const { chromium } = require('playwright-core');
const { command, host } = require('./editor');
const { dedent } = require('./files');
const { becomes, eventually, until } = require('./wait');

let connected;

function page() {
  connected ??= chromium.connectOverCDP(`http://127.0.0.1:${host.port}`).then(async (browser) => {
    const found = await until(() =>
      browser
        .contexts()
        .flatMap((context) => context.pages())
        .find((each) => /workbench|payload/.test(each.url())),
    );
    found.setDefaultTimeout(20_000);
    return found;
  });
  return connected;
}

/** Shows the view, and folds its neighbours, as a list draws only the rows that fit. */
async function view() {
  const screen = await page();
  const pane = screen.locator('.pane', { has: screen.locator('.pane-header[aria-label^="Node Warnings"]') });
  if (!(await pane.locator('.pane-body').isVisible())) await command('nodeWarnings.warnings.focus');
  const others = screen.locator('.sidebar .pane-header.expanded:not([aria-label^="Node Warnings"])');
  while ((await others.count()) > 0) await others.first().press('ArrowLeft');
  return pane;
}

/** The rows as indented text. The folder of the test's project is left out of paths. */
async function treeText() {
  const rows = await (await view()).locator('.monaco-list-row').evaluateAll((elements) =>
    elements.map((row) => ({
      index: Number(row.dataset.index),
      level: Number(row.getAttribute('aria-level')),
      parts: ['.label-name', '.label-description'].map((part) => row.querySelector(part)?.textContent),
    })),
  );
  return rows
    .sort((a, b) => a.index - b.index)
    .map(
      ({ level, parts }) =>
        `${'  '.repeat(level - 1)}${parts
          .filter(Boolean)
          .join(' ')
          .replace(/app\/p\d+\//g, '')}\n`,
    )
    .join('');
}

const treeShows = (expected) => becomes(treeText, dedent(expected));

const viewText = async () => (await view()).innerText();

const row = async (text) => (await view()).locator('.monaco-list-row', { hasText: text }).first();

/** Runs an item of a row's context menu, by keyboard. */
async function fromMenu(text, title) {
  const screen = await page();
  await eventually(async () => {
    await (await row(text)).click({ button: 'right', timeout: 2000 });
    await screen.getByRole('menuitem', { name: title }).hover({ timeout: 2000 });
  });
  await screen.keyboard.press('Enter');
}

async function pickItems() {
  const rows = (await page()).locator('.quick-input-widget:visible .monaco-list-row');
  await rows.first().waitFor();
  return rows.evaluateAll((elements) =>
    elements
      .sort((a, b) => a.dataset.index - b.dataset.index)
      .map((element) => element.querySelector('.label-name').textContent),
  );
}

async function pick(text) {
  const screen = await page();
  await screen.locator('.quick-input-widget:visible .monaco-list-row', { hasText: text }).first().click();
}

/** From the notification centre, which keeps them after their toasts have gone. */
async function notification(text) {
  const item = (await page())
    .locator('.notifications-center .notification-list-item', { hasText: text })
    .first();
  await until(async () => {
    await command('notifications.showList');
    return item.isVisible();
  });
  return item;
}

module.exports = { fromMenu, notification, page, pick, pickItems, row, treeShows, treeText, view, viewText };

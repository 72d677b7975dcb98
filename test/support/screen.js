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

/** Shows the view's tab in the panel. */
async function view() {
  const pane = (await page()).locator('.part.panel [id="workbench.view.extension.nodeWarnings"]');
  if (!(await pane.isVisible())) await command('nodeWarnings.warnings.focus');
  return pane;
}

const panelTab = async (name) =>
  (await page()).locator('.part.panel .composite-bar .action-item', { hasText: name });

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
          .join(' | ')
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

/** All that the quick pick shows, with its descriptions and details. */
async function pickText() {
  await pickItems();
  return (await page()).locator('.quick-input-widget:visible').innerText();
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
  await eventually(async () => {
    await command('notifications.showList');
    const all = (await page()).locator('.notifications-center .notification-list-item');
    if (!(await item.isVisible()))
      throw new Error(`No notification has "${text}": ${await all.allInnerTexts()}`);
  });
  return item;
}

/** Ctrl+clicks the last line of the visible terminal that has a text, at that text. */
async function clickInTerminal(text) {
  const screen = await page();
  const line = screen.locator('.terminal-wrapper.active .xterm-rows > div', { hasText: text }).last();
  await eventually(async () => {
    const [box, content] = [await line.boundingBox(), await line.textContent()];
    const columnWidth =
      (await line.locator('span').first().boundingBox()).width /
      (await line.locator('span').first().textContent()).length;
    await screen.mouse.move(box.x + box.width - 5, box.y - 2 * box.height);
    await screen.mouse.move(box.x + columnWidth * (content.indexOf(text) + 1.5), box.y + box.height / 2);
    await screen.locator('.monaco-hover', { hasText: 'its line' }).waitFor({ timeout: 3000 });
  });
  await screen.keyboard.down('ControlOrMeta');
  await screen.mouse.down();
  await screen.mouse.up();
  await screen.keyboard.up('ControlOrMeta');
}

const press = async (text, name) =>
  (await notification(text)).getByRole('button', { name, exact: true }).click();

const statusShows = async (text) =>
  becomes(async () => (await (await page()).locator('[id$="nodeWarnings.count"]').innerText()).trim(), text);

module.exports = {
  press,
  statusShows,
  clickInTerminal,
  fromMenu,
  notification,
  page,
  panelTab,
  pick,
  pickItems,
  pickText,
  row,
  treeShows,
  treeText,
  view,
  viewText,
};

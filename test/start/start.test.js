// The first minute, as `npm start` gives it on a machine without desktop VS Code.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { launchBrowser } = require('../host/browser');
const { serveExample } = require('../host/example');
const { temporaryFolder } = require('../support/files');
const { installByNvm } = require('../support/laterNode');
const { becomes, until } = require('../support/wait');

describe('npm start', () => {
  let browser, page, parent, uninstall;

  before(async function () {
    if (process.platform === 'win32') this.skip();
    process.env.XDG_STATE_HOME = temporaryFolder();
    uninstall = installByNvm(26);
    const { url, password } = await serveExample((parent = temporaryFolder()));
    browser = await launchBrowser();
    page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(60_000);
    await page.goto(url);
    await page.locator('input[type=password]').fill(password);
    await page.keyboard.press('Enter');
  });
  after(async () => {
    uninstall?.();
    await browser?.close();
  });

  async function fromQuickOpen(typed, item) {
    await page.keyboard.press('F1');
    await page.locator('.quick-input-widget input').fill(typed);
    await page.locator('.quick-input-widget .monaco-list-row', { hasText: item }).first().click();
  }

  it("opens on the example's file alone, where one F5 gives squiggles", async () => {
    await page.locator('.view-lines').getByText('Press F5').waitFor();
    await page.keyboard.press('F5');
    await page.locator('.monaco-editor .squiggly-warning').first().waitFor();
    assert.deepEqual(await page.locator('.tabs-container .tab .monaco-icon-label').allTextContents(), [
      'shop.js',
    ]);
    assert.equal(await page.locator('.part.auxiliarybar').isVisible(), false);
  });

  it('shows the way to the first warning ever, and takes no focus for that', async () => {
    const toast = page.locator('.notification-toast', { hasText: 'Your program has raised a Node warning' });
    await toast.waitFor();
    assert.equal(
      await page.evaluate(() =>
        globalThis.document.activeElement.closest('.notification-toast, .tree-explorer-viewlet-tree-view'),
      ),
      null,
    );
    await toast.getByRole('button', { name: 'Show Node Warnings' }).click();
    await page.locator('.part.panel .monaco-list-row', { hasText: 'MaxListeners' }).first().waitFor();
  });

  const rows = () => page.locator('.part.panel .monaco-list-row');
  const count = () => page.locator('[id$="nodeWarnings.count"]');
  const filesNamed = (name) =>
    fs
      .readdirSync(parent, { recursive: true })
      .filter((file) => path.basename(file) === name)
      .map((file) => path.join(parent, file));

  it('has the list again after a reload, on the lines as they are then, and says what has changed', async () => {
    await rows().filter({ hasText: 'SHOP01' }).waitFor();
    const before = parseInt(await count().innerText(), 10);
    const rowsBefore = await rows().allInnerTexts();
    const [, leakLine] = /MaxListeners.* at shop\.js:(\d+)/.exec(rowsBefore.join('\n'));
    await until(() =>
      filesNamed('runs.json').some((file) => fs.readFileSync(file, 'utf8').includes('SHOP01')),
    );
    const address = page.url();
    await page.goto('about:blank');

    const shop = path.join(parent, 'example/shop.js');
    fs.writeFileSync(
      shop,
      `// One.\n// Two.\n${fs.readFileSync(shop, 'utf8').replace('new Buffer(', 'Buffer.from(')}`,
    );
    const manifest = path.join(parent, 'example/node_modules/example-quota/package.json');
    fs.writeFileSync(
      manifest,
      JSON.stringify({ ...JSON.parse(fs.readFileSync(manifest)), version: '9.0.0' }),
    );
    await page.goto(address);
    await count()
      .filter({ hasText: `${before - 1} Node warnings` })
      .click();
    await rows()
      .filter({ hasText: new RegExp(`MaxListeners.* at shop.js:${Number(leakLine) + 2}.*seen \\d{4}-`) })
      .waitFor();
    await rows().filter({ hasText: 'example-quota is now 9.0.0' }).waitFor();
    await page.getByText('1 warning is hidden, as the code has changed').waitFor();
  });

  it('sets a broken store aside, and starts with an empty list', async () => {
    const address = page.url();
    const [store] = filesNamed('runs.json');
    await page.goto('about:blank');
    // The window that was closed lets go of its storage.
    await until(() => filesNamed('vscode.lock').length === 0);
    fs.truncateSync(store, 100);
    await page.goto(address);
    await until(() => filesNamed('runs.broken.json').length === 1);
    assert.equal(await count().isVisible(), false);
  });

  it('asks which script to check for the next Node, where nothing has been launched yet', async () => {
    await page.reload();
    await page.locator('.view-lines').getByText('Press F5').waitFor();
    await page.locator('.composite-bar .action-label, .statusbar-item').first().waitFor();
    await fromQuickOpen('>Check for the Next Node', 'Check for the Next Node');
    for (const choice of ['Node 26', 'node shop.js'])
      await page.locator('.quick-input-widget .monaco-list-row', { hasText: choice }).click();
    await page.locator('.monaco-editor .squiggly-warning').first().waitFor();
    await page.locator('.notification-toast', { hasText: 'on Node 26' }).waitFor();
    assert.equal(await page.locator('.notification-toast', { hasText: 'has raised' }).count(), 0);
  });

  it("shows the extension's page, which starts with its use and has no image or link to break", async () => {
    await fromQuickOpen('>Extensions: Show Installed Extensions', 'Show Installed Extensions');
    await page.locator('.extension-list-item', { hasText: 'Node Warnings' }).click();
    const readme = await until(async () => {
      for (const frame of page.frames())
        if (await frame.locator('h1', { hasText: 'Node Warnings' }).count()) return frame;
    });
    assert.equal(await readme.locator('h2').first().textContent(), 'Start');
    assert.equal(await readme.locator('img, a:not(#scroll-to-top)').count(), 0);
  });

  it('has a walkthrough with a picture for each step', async () => {
    await fromQuickOpen('>Welcome: Open Walkthrough', 'Open Walkthrough');
    await page
      .locator('.quick-input-widget .monaco-list-row', { hasText: 'Get Started with Node Warnings' })
      .click();
    const picture = page.locator('.getting-started-media img');
    for (const [step, name] of [
      ['Run your program', 'run'],
      ['Or start from a terminal', 'terminal'],
      ['See whose problem', 'hover'],
      ['Fix it', 'remedy'],
      ['See what the next Node', 'next'],
    ]) {
      await page.locator('.getting-started-step .step-title', { hasText: step }).click();
      await becomes(
        () =>
          picture.evaluate(
            (image) =>
              image.naturalWidth > 0 && /(\w+)-\w+\.webp/.exec(decodeURIComponent(image.currentSrc))[1],
          ),
        name,
      );
    }
  });
});

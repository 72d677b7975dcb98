const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { contributes } = require('../../package.json');
const { fixableCodes } = require('../../src/guidance/fixes');
const { BLAME_RULES } = require('../../src/locate/rules/blameRules');
const { SITE_RULES } = require('../../src/locate/rules/siteRules');
const { LIMITS } = require('../../src/protocol/limits');

const root = path.resolve(__dirname, '../..');
const read = (file) => fs.readFileSync(path.join(root, file), 'utf8');

/** The first two cells of each row of the table under a heading. */
function tableOf(file, heading) {
  const section = read(file)
    .split(/^#+ /m)
    .find((text) => text.startsWith(`${heading}\n`));
  const rows = section.match(/^\|.*/gm).slice(2);
  return rows.map((row) =>
    row
      .split('|')
      .slice(1, 3)
      .map((cell) => cell.replaceAll('`', '').trim()),
  );
}

describe('the docs', () => {
  it('list every setting with its default', () => {
    const settings = Object.entries(contributes.configuration.properties);
    assert.deepEqual(
      tableOf('docs/reference.md', 'Settings'),
      settings.map(([key, setting]) => [key, JSON.stringify(setting.default)]),
    );
  });

  it('list every command with its title', () =>
    assert.deepEqual(
      tableOf('docs/reference.md', 'Commands'),
      contributes.commands.map(({ command, title }) => [command, title]),
    ));

  it('list every quick fix', () =>
    assert.deepEqual(
      tableOf('docs/reference.md', 'Quick fixes').map(([code]) => code),
      fixableCodes(),
    ));

  for (const [heading, rules] of [
    ['The site', SITE_RULES],
    ['The rules for the package', BLAME_RULES],
  ]) {
    it(`list the rules under "${heading}" in their order`, () => {
      // The rules of one list may stand in several tables, each with a head of its own.
      const names = tableOf('docs/whose-line.md', heading)
        .map(([name]) => name)
        .filter((name) => !/^(?:Rule|-+)$/.test(name));
      assert.deepEqual(
        names,
        rules.map(({ name }) => name),
      );
    });
  }

  it('list every limit with its value', () => {
    const shown = (value) => (value >= 2 ** 20 ? `${value / 2 ** 20} MB` : value.toLocaleString('en'));
    assert.deepEqual(
      tableOf('docs/capture.md', 'Limits'),
      Object.entries(LIMITS).map(([name, value]) => [name, shown(value)]),
    );
  });

  it('link only to files and headings that exist', () => {
    const inDocs = fs.readdirSync(path.join(root, 'docs')).filter((name) => name.endsWith('.md'));
    const anchorsIn = (page) =>
      read(page)
        .match(/(?<=^#+ ).*/gm)
        .map((title) =>
          title
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-'),
        );
    const pages = ['README.md', 'CONTRIBUTING.md', ...inDocs.map((name) => `docs/${name}`)];
    const broken = pages.flatMap((page) =>
      [...read(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
        const target = file ? path.join(path.dirname(page), file) : page;
        const exists =
          fs.existsSync(path.join(root, target)) && (!anchor || anchorsIn(target).includes(anchor));
        return exists ? [] : `${page}: ${link}`;
      }),
    );
    assert.deepEqual(broken, []);
  });
});

// Next's development bundles, as webpack and Turbopack write them.
const assert = require('node:assert/strict');
const { freePort } = require('../../../host/system');
const { installedPackage } = require('../../../support/files');
const { NEXT_BIN, NEXT_ENV, nextApp } = require('../../../support/next');
const { capture } = require('../../../support/programs');
const { withFramework } = require('../../../support/sites');

/** A map of its own whose source is not shipped, as many packages have. */
const BARE_MAP = { version: 3, sources: ['api/merge.ts'], names: [], mappings: 'AAAA' };

const APP = {
  ...installedPackage(
    'legacy',
    `exports.merge = (a) => require('util')._extend({}, a);\n//# sourceMappingURL=index.js.map`,
  ),
  'node_modules/legacy/index.js.map': BARE_MAP,
  ...installedPackage('eager', `process.emitWarning('eager is old');\nexport const one = 1;`, {
    type: 'module',
    exports: './index.js',
  }),
  'app/stock/route.js': `
    import { merge } from 'legacy';
    import { one } from 'eager';

    export const GET = () => Response.json(merge({ one }));
  `,
  'visit.js': `
    const [port, ...flags] = process.argv.slice(2);
    const server = require('child_process').spawn(process.execPath, ['${NEXT_BIN}', 'dev', '-H', '127.0.0.1', '-p', port, ...flags], { stdio: 'ignore' });
    const visit = () => fetch('http://127.0.0.1:' + port + '/stock').then((response) => response.text(), () => new Promise((resolve) => setTimeout(resolve, 100)).then(visit));
    server.on('exit', () => process.exit());
    visit().then(console.log).then(() => server.kill());
  `,
};

describe("a dependency's warning in a development bundle", () => {
  for (const [version, flag] of [
    ['Next 15', '--turbopack'],
    ['Next 16', '--turbopack'],
    ['Next 16', '--webpack'],
  ]) {
    it(`is on the user's source, once: ${version} ${flag}`, async () => {
      const cwd = withFramework(version, { ...nextApp(version), ...APP });
      const { sites, stdout } = await capture(cwd, ['visit.js', await freePort(), flag], { env: NEXT_ENV });
      assert.equal(stdout, '{"one":1}\n');
      assert.deepEqual(
        sites.filter((site) => !site.startsWith('next.config')),
        ['app/stock/route.js:2 your use of eager 1.0.0', 'app/stock/route.js:4 inside legacy 1.0.0'],
      );
    });
  }
});

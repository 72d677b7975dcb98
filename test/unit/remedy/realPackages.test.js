const assert = require('node:assert/strict');
const { execSync } = require('node:child_process');
const { nodeBinary } = require('../../host/tools');
const { jsonOf } = require('../../support/command');
const { temporaryFolder } = require('../../support/files');

const CASES = {
  'shelljs 0.8.3 is updated': ['shelljs', '^0.8.3', '2020-01-01', /^update shelljs 0\.8\./],
  'whatwg-url is overridden below node-fetch 2': [
    'node-fetch',
    '^2.6.7',
    '2024-01-01',
    /^override whatwg-url 12\.0\.1$/,
  ],
};

describe('remedies for real packages:', () => {
  for (const [title, [name, range, installedOn, expected]] of Object.entries(CASES)) {
    it(title, async () => {
      const cwd = temporaryFolder({
        'package.json': { dependencies: { [name]: range } },
        'main.js': `require('${name}');`,
      });
      const env = {
        ...process.env,
        npm_config_update_notifier: 'false',
        npm_config_audit: 'false',
        npm_config_ignore_scripts: 'true',
      };
      const program = ['--pending-deprecation', '--', nodeBinary(20), '--no-warnings', 'main.js'];
      execSync(`npm install --before=${installedOn}`, { cwd, env, stdio: 'pipe' });

      const [first] = (await jsonOf(cwd, ['--remedies', ...program])).warnings[0].remedies;
      assert.match(`${first.kind} ${first.package} ${first.version}`, expected);
      execSync(first.command, { cwd, env, stdio: 'pipe' });
      assert.deepEqual((await jsonOf(cwd, program)).warnings, []);
    });
  }
});

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { lineToRepeat } = require('../../../../src/capture/terminal/shellLine');
const { temporaryFolder } = require('../../../support/files');

const OPTIONS = `--require="/it's a/päth\\\\$HOME!/agent.js"`;

describe('the line that repeats a command', () => {
  for (const shell of ['bash', 'zsh', 'fish']) {
    it(`gives the options to all of it and to nothing later, in ${shell}`, function () {
      if (process.platform === 'win32' || spawnSync(shell, ['--version']).error) this.skip();
      const cwd = fs.realpathSync(path.join(temporaryFolder({ "o'dd $name/file": '' }), "o'dd $name"));
      const line = `pwd && printenv 'NODE_OPTIONS' # a comment`;
      const typed = lineToRepeat(`/bin/${shell}`, { line, options: OPTIONS, cwd });
      const env = { ...process.env, NODE_OPTIONS: '--own' };
      const { stdout } = spawnSync(shell, ['-c', `${typed}\nprintenv NODE_OPTIONS`], {
        env,
        encoding: 'utf8',
      });
      assert.equal(stdout, `${cwd}\n${OPTIONS} --own\n--own\n`);
    });
  }

  it('puts the variable back in PowerShell', () =>
    assert.equal(
      lineToRepeat('C:\\PowerShell\\PWSH.EXE', {
        line: `npm run 'a'`,
        options: '--require="C:/O’Neil/a.js"',
        cwd: 'C:\\b',
      }),
      `& { $saved = $env:NODE_OPTIONS; try { Set-Location -LiteralPath 'C:\\b'; $env:NODE_OPTIONS = '--require="C:/O’’Neil/a.js"' + " $saved"; Invoke-Expression 'npm run ''a''' } finally { $env:NODE_OPTIONS = $saved } }`,
    ));

  it('does not exist for an unknown shell', () =>
    assert.equal(lineToRepeat('cmd.exe', { line: 'npm test', options: '' }), undefined));
});

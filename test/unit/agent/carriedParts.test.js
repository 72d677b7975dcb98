// The agent compiles most of itself at the first warning. By then, the program may have made its file unreachable.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { MAJORS } = require('../../host/tools');
const { assertSame } = require('../../support/differential');
const { temporaryFolder } = require('../../support/files');
const { AGENT, captured, preloadFor } = require('../../support/programs');
const { tool } = require('../../support/sites');

const copyOfAgent = () => path.join(temporaryFolder({ 'agent.cjs': fs.readFileSync(AGENT) }), 'agent.cjs');
const WARN = `process.emitWarning('late');`;

for (const node of MAJORS) {
  describe(`on Node ${node}, the first warning is recorded`, () => {
    it("after the agent's folder has been deleted", async () => {
      const agent = copyOfAgent();
      const remove = `require('fs').rmSync(${JSON.stringify(path.dirname(agent))}, { recursive: true });`;
      const { sites } = await captured({ 'main.js': `${remove}\n${WARN}` }, ['main.js'], { node, agent });
      assert.deepEqual([sites, fs.existsSync(agent)], [['main.js:2'], false]);
    });

    it('after the program has replaced the functions of fs, and `toString`', async () => {
      const replace = `const fs = require('fs'), fail = () => { throw new Error('replaced'); };
        fs.readFileSync = fs.openSync = fs.readSync = fail; Function.prototype.toString = () => '';`;
      assert.deepEqual((await assertSame(`${replace}\n${WARN}`, [], node)).sites, ['main.js:3']);
    });

    it('when no file can be opened at that moment', async function () {
      if (process.platform === 'win32') this.skip();
      const child = `const fs = require('fs'), open = [];
        try { for (;;) open.push(fs.openSync(__filename)); } catch (error) { console.error(error.code); }
        ${WARN}
        open.forEach((fd) => fs.closeSync(fd));`;
      const main = `require('child_process').spawnSync('/bin/sh',
        ['-c', 'ulimit -n 64; exec "$0" child.js', process.execPath], { stdio: 'inherit' });`;
      const { sites, stderr } = await assertSame({ 'main.js': main, 'child.js': child }, [], node);
      assert.match(stderr, /EMFILE/);
      assert.deepEqual(sites, ['child.js:3']);
    });

    it('after a warning on a full stack', async () => {
      const source = `(function deep() { try { deep(); } catch { process.emitWarning('deep'); } })();\n${WARN}`;
      const { sites } = await captured({ 'main.js': source }, ['main.js'], { node });
      assert.ok(sites.includes('main.js:2'), sites.join());
    });

    for (const removeComments of [false, true]) {
      it(`when TypeScript has compiled the agent, and ${removeComments ? 'removed' : 'kept'} its comments`, async () => {
        const cwd = temporaryFolder({
          'compiler.js': `
            const { transpile } = require(${JSON.stringify(tool('typescript'))});
            require.extensions['.cjs'] = (module, file) => {
              const options = { target: 'esnext', removeComments: ${removeComments} };
              module._compile(transpile(require('fs').readFileSync(file, 'utf8'), options), file);
              console.log('compiled');
            };`,
        });
        const compiler = `--require ${JSON.stringify(path.join(cwd, 'compiler.js'))}`;
        const env = (folder) => ({
          NODE_OPTIONS: `${compiler} ${preloadFor(folder, 'launch', copyOfAgent())}`,
        });
        const { stdout, warnings } = await captured({ 'main.js': WARN }, ['main.js'], { node, env });
        assert.deepEqual([stdout, warnings.map(({ message }) => message)], ['compiled\n', ['late']]);
      });
    }
  });
}

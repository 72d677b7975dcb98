// Generated from test/support/hooks/list.js: whatever the agent replaces must give what plain Node gives.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { MAJORS, nodeBinary } = require('../../host/tools');
const { USING } = require('../../support/deprecatedUses');
const { RUNS, TARGET, hooksOf, isNodesDeprecated } = require('../../support/hooks/list');
const { DEBUGGED, capture, execute } = require('../../support/programs');
const { withFramework } = require('../../support/sites');

const OPTIONS = {
  task: {},
  debugging: { env: DEBUGGED },
  command: { isCommand: true },
  target: { isCommand: true, target: TARGET },
};

const supportFile = (name) => fs.readFileSync(require.resolve(`../../support/hooks/${name}`), 'utf8');

/** What a program of test/support/hooks writes, without the agent and with it. */
async function bothWays(program, files, run, node) {
  const cwd = withFramework('spies', {
    'main.js': supportFile(program),
    'deprecatedUses.js': USING,
    ...files,
  });
  const args = (output) => ['--no-warnings', '--pending-deprecation', 'main.js', output];
  const runs = [
    await execute(nodeBinary(node), args('plain.json'), cwd, OPTIONS[run].env),
    await capture(cwd, args('watched.json'), { node, ...OPTIONS[run] }),
  ];
  for (const { status, stdout, stderr } of runs) assert.equal(status, 0, stdout + stderr);
  return ['plain.json', 'watched.json'].map((file) =>
    JSON.parse(fs.readFileSync(path.join(cwd, file), 'utf8')),
  );
}

const rowSource = ({ at, on, afterDepd, good, bad }) =>
  `{ at: '${at}', on: ${on}, afterDepd: ${afterDepd}, good: () => [${good}], bad: () => [${bad}] },`;

for (const node of MAJORS) {
  for (const run of RUNS.filter((each) => each !== 'target' || node < TARGET)) {
    describe(`the hooks of a ${run} run, on Node ${node}`, () => {
      const hooks = hooksOf(run, node);
      let nodesDeprecated = [];

      it('are all in the list', async () => {
        const [plain, watched] = (await bothWays('survey.js', {}, run, node)).map(
          (entries) => new Map(entries),
        );
        const paths = [...new Set([...plain.keys(), ...watched.keys()])];
        // What a new function has is no further change.
        const isInBoth = ({ owner }) => [plain, watched].every((each) => each.has(`${owner}.[[Prototype]]`));
        const changed = paths.filter(
          (at) =>
            plain.get(at)?.shape !== watched.get(at)?.shape && isInBoth(plain.get(at) ?? watched.get(at)),
        );
        const isListed = (at) => hooks.some((row) => row.at === at);
        const isNodes = (at) => isNodesDeprecated(run, node, plain.get(at)?.name);
        assert.deepEqual(
          changed.filter((at) => !isListed(at) && !isNodes(at)),
          [],
        );
        // A check hooks only what its two Nodes differ in.
        const unused = hooks.filter(({ at, runs }) => runs?.join() !== 'target' && !changed.includes(at));
        if (run !== 'target')
          assert.deepEqual(
            unused.map(({ at }) => at),
            [],
          );
        nodesDeprecated = changed.filter((at) => isNodes(at) && /^(?:util|timers|crypto)\.\w+$/.test(at));
      });

      it('behave as the originals', async () => {
        const ofNode = nodesDeprecated.map((at) => ({ at, good: '', bad: 'null, null' }));
        const rows = [...hooks, ...ofNode].filter(({ good }) => good !== undefined);
        const files = { t: '', 'rows.js': `module.exports = [\n${rows.map(rowSource).join('\n')}\n];` };
        const [plain, watched] = await bothWays('probe.js', files, run, node);
        // V8 finds a frame's `[as name]` by looking for the function among the properties, where a proxy now stands.
        const withoutAlias = (outcome) => outcome.replace(/(?<=\.deprecated) \[as \w+\]/g, '');
        const differing = Object.keys(plain).filter(
          (use) => withoutAlias(plain[use]) !== withoutAlias(watched[use]),
        );
        const only = (outcomes) => Object.fromEntries(differing.map((use) => [use, outcomes[use]]));
        assert.ok(Object.keys(plain).length >= 12 * rows.length);
        assert.deepEqual(only(watched), only(plain));
      });
    });
  }
}

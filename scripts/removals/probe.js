// Asks a real Node whether it still has what a row is about.
const { spawnSync } = require('node:child_process');
const { nodeBinary } = require('../../test/host/tools');
const { temporaryFolder } = require('../../test/support/files');
const { CANDIDATES } = require('./candidates');

/** Each runs on the other Node, and throws if the thing has gone. A read confirms it, as a property can become lazy or move up. */
const CHECKS = `{
  module: (id) => require(id),
  binding: (id) => process.binding(id),
  function: (id) => {
    const [name, ...path] = id.split('.');
    const key = path.pop();
    assert(key in path.reduce((owner, each) => owner[each], require(name)));
  },
  get value() { return this.function; },
}`;

function run(major, args) {
  const cwd = temporaryFolder({ 'empty.js': '', 'package.json': {} });
  return spawnSync(nodeBinary(major), args, { cwd, env: {}, encoding: 'utf8', timeout: 60_000 });
}

/** The rows that this Node has. */
function presentOn(major, rows) {
  const programOf = ({ id }) => CANDIDATES.find((candidate) => candidate.id === id)?.program;
  const listed = rows.filter((row) => row.kind !== 'flag' && !programOf(row));
  const script = `const checks = ${CHECKS};
    const has = ({ kind, id }) => { try { checks[kind](id); return true; } catch { return false; } };
    fs.writeSync(1, JSON.stringify(${JSON.stringify(listed)}.map(has))); process.exit();`;
  const answers = JSON.parse(run(major, ['-e', script]).stdout);

  return rows.filter((row) => {
    if (row.kind === 'flag')
      return !/bad option|invalid negation/.test(run(major, [row.id, '-e', '']).stderr);
    const program = programOf(row);
    // Before Node 20, `crypto` in `-e` is the module, and from then on the global.
    return program
      ? run(major, ['-e', `{ const crypto = require('crypto'); ${program} }`]).status === 0
      : answers[listed.indexOf(row)];
  });
}

module.exports = { presentOn };

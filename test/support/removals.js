// Runs a small program through the command, for a later Node or on one.
const fs = require('node:fs');
const path = require('node:path');
const { nodeBinary } = require('../host/tools');
const { nodeWarnings } = require('./command');
const { execute } = require('./execute');
const { temporaryFolder } = require('./files');

/** `program` is the source of main.js, or all files, the first of which is run. */
function programIn(program) {
  const files = typeof program === 'string' ? { 'main.js': program } : program;
  return { cwd: temporaryFolder({ 'package.json': {}, ...files }), main: Object.keys(files)[0] };
}

const runPlainly = ({ cwd, main }, major) => execute(nodeBinary(major), [main], cwd);

/** `breakages` has each RemovalWarning as `main.js:3 DEP0047 culprit`. */
async function runWatched({ cwd, main }, major, flags = [], command = [nodeBinary(major), main]) {
  const output = path.join(temporaryFolder(), 'report.json');
  const result = await nodeWarnings(cwd, [...flags, '--format=json', `--output=${output}`, '--', ...command]);
  const report = JSON.parse(fs.readFileSync(output, 'utf8'));
  const removals = report.warnings.filter(({ type }) => type === 'RemovalWarning');
  const breakages = removals.map(({ site, code, chain }) =>
    [site ? `${site.file}:${site.line}` : 'nowhere', code, chain.at(-1)?.name].filter(Boolean).join(' '),
  );
  return { ...result, report, removals, breakages: breakages.sort() };
}

module.exports = { programIn, runPlainly, runWatched };

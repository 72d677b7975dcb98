// `npm run test:quick`: the unit tests that need nothing to be downloaded.
// All downloads go through tools.js, so these are the test files that do not lead to it.
const fs = require('node:fs');
const path = require('node:path');

const TOOLS = require.resolve('./tools');
const UNIT_TESTS = path.join(__dirname, '../unit');

/** The helpers that a test file or another helper requires. The sources are TypeScript, and so are left out. */
function helpersOf(file) {
  const requires = fs.readFileSync(file, 'utf8').matchAll(/require\('(\.[^']+)'\)/g);
  return [...requires]
    .map(([, specifier]) => path.resolve(path.dirname(file), `${specifier}.js`))
    .filter((helper) => fs.existsSync(helper));
}

function needsTools(testFile) {
  const reached = new Set([testFile]);
  for (const file of reached) for (const helper of helpersOf(file)) reached.add(helper);
  return reached.has(TOOLS);
}

const testFiles = fs
  .readdirSync(UNIT_TESTS, { recursive: true })
  .filter((name) => name.endsWith('.test.js'))
  .map((name) => path.join(UNIT_TESTS, name));

module.exports = {
  spec: testFiles.filter((file) => !needsTools(file)).sort(),
  require: ['tsx/cjs'],
  reporter: 'dot',
  timeout: 60_000,
};

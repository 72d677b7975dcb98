// For tests of whose line it is, on real programs, real compilers and real stacks.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { FRAMEWORKS, frameworkPackages, testPackages } = require('../host/tools');
const { installInto, temporaryFolder } = require('./files');
const { capture } = require('./programs');

const tool = (name) => path.join(testPackages(), name);
const link = (cwd, target, name) => {
  fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
  fs.symlinkSync(path.resolve(cwd, target), path.join(cwd, name), 'junction');
};

async function assertSites(run, ...expected) {
  const { sites, stderr } = await run;
  assert.deepEqual(sites, expected, `${JSON.stringify(sites)}\n${stderr}`);
  return (await run).warnings[0];
}

/** Also checks which blame rule decided for the first warning. */
async function assertBlame(rule, run, ...expected) {
  const warning = await assertSites(run, ...expected);
  assert.equal(warning.blameRule, rule);
  return warning;
}

const TYPED = `interface Pool {\n  size: number;\n}\n\nconst check = (pool: Pool): void => process.emitWarning('empty ' + pool.size);\ncheck({ size: 0 });\n`;
const CALL = `process.emitWarning('empty ' + pool.size)`;
const EXTEND = `require('util')._extend({}, {})`;
/** Node reads NODE_TLS_REJECT_UNAUTHORIZED for it. Its socket is a stream that leads nowhere. */
const TLS_REQUEST = `require('tls').connect({ socket: new (require('stream').PassThrough)() }).destroy()`;

function built(files, options) {
  const cwd = temporaryFolder({ 'src/main.ts': TYPED, ...files });
  const build = () =>
    esbuild.buildSync({
      absWorkingDir: cwd,
      entryPoints: ['src/main.ts'],
      outfile: 'out/main.js',
      platform: 'node',
      sourcemap: true,
      ...options,
    });
  build();
  return { cwd, build, run: (flags = [], more) => capture(cwd, [...flags, 'out/main.js'], more) };
}

/** A project with the packages of a framework, which its package.json declares. */
const withFramework = (name, files) =>
  installInto(
    temporaryFolder({ 'package.json': { dependencies: FRAMEWORKS[name] }, ...files }),
    frameworkPackages(name),
  );

/** A project that can require all the test packages. */
function withTestPackages(files) {
  const cwd = temporaryFolder(files);
  link(cwd, testPackages(), 'node_modules');
  return cwd;
}

module.exports = {
  withFramework,
  withTestPackages,
  CALL,
  EXTEND,
  TLS_REQUEST,
  TYPED,
  assertBlame,
  assertSites,
  built,
  link,
  tool,
};

// Real package managers, each set up for a registry as its users would do it.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { nodeBinary, packageManagers } = require('../host/tools');
const { NODE, commandEnv, nodeWarnings } = require('./command');
const { temporaryFolder, writeFiles } = require('./files');
const { execute } = require('./execute');

const npmrc = ({ url }, token) => ({
  '.npmrc': `registry=${url}\n${token ? `${url.slice('http:'.length)}:_authToken=${token}\nalways-auth=true\n` : ''}`,
});

const yarnrc = ({ url }, token) => ({
  'yarn.lock': '',
  '.yarnrc.yml': `npmRegistryServer: "${url}"\nunsafeHttpWhitelist: ["127.0.0.1"]\n${token ? `npmAlwaysAuth: true\nnpmAuthToken: ${token}\n` : ''}`,
});

const script = (file) => () => [nodeBinary(24), path.join(packageManagers(), file)];
const nativePnpm = () => [path.join(packageManagers(), `@pnpm/exe.${process.platform}-${process.arch}/pnpm`)];

const MANAGERS = {
  npm: { name: 'npm', settings: npmrc },
  'pnpm 9': { name: 'pnpm', program: script('pnpm9/bin/pnpm.cjs'), settings: npmrc },
  'pnpm 12': { name: 'pnpm', program: nativePnpm, settings: npmrc },
  'Yarn 1': { name: 'yarn', program: script('yarn1/bin/yarn.js'), settings: npmrc },
  'Yarn 4': { name: 'yarn', program: script('yarn4/bin/yarn.js'), settings: yarnrc, node: ['yarn', 'node'] },
};

/** The real patch-package, as a package that the loopback registry can serve. */
const patchPackage = () => ({
  '8.0.1': {
    bin: { 'patch-package': 'index.js' },
    index: `#!/usr/bin/env node\nrequire(${JSON.stringify(path.join(packageManagers(), 'patch-package'))});`,
  },
});

/** Gives the package managers a home of their own, and switches off their telemetry and update checks. */
function managerEnv({ name, program }) {
  const [home, bin] = [temporaryFolder(), temporaryFolder()];
  if (program) {
    const words = program().map((word) => `'${word}'`);
    fs.writeFileSync(path.join(bin, name), `#!/bin/sh\nexec ${words.join(' ')} "$@"\n`, { mode: 0o755 });
  }
  const fromNpmTest = Object.keys(process.env).filter((key) => /^npm_/i.test(key));
  return commandEnv({
    ...Object.fromEntries(fromNpmTest.map((key) => [key, undefined])),
    PATH: bin + path.delimiter + process.env.PATH,
    HOME: home,
    CI: undefined,
    XDG_CACHE_HOME: home,
    XDG_DATA_HOME: home,
    XDG_CONFIG_HOME: home,
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    npm_config_update_notifier: 'false',
    pnpm_config_update_notifier: 'false',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
  });
}

/** A project that was installed when the registry had only first releases. Its program is `main.js` in `folder`. */
async function installedProject(registry, files, { manager: managerName = 'npm', folder = '', token } = {}) {
  const manager = MANAGERS[managerName];
  const root = writeFiles(path.join(temporaryFolder(), 'my café'), {
    ...manager.settings(registry, token),
    ...files,
  });
  const cwd = path.join(root, folder);
  const env = managerEnv(manager);
  const program = [...(manager.node ?? [NODE]), 'main.js'];
  // Newer Nodes keep quiet about some deprecations inside packages.
  const flags = ['--pending-deprecation'];

  async function carryOut(command) {
    const { status, stdout, stderr } = await execute('sh', ['-c', command], cwd, env);
    assert.equal(status, 0, `${command}\n${stdout}${stderr}`);
  }
  async function report(...options) {
    const output = path.join(temporaryFolder(), 'report.json');
    const { status, stderr } = await nodeWarnings(
      cwd,
      [...flags, ...options, '--format=json', '--output', output, '--', ...program],
      env,
    );
    assert.equal(status, 0, stderr);
    const { warnings, ...rest } = JSON.parse(fs.readFileSync(output, 'utf8'));
    // Yarn has pending deprecations of its own, and its loader reads `module.parent` in each `require`.
    const isOurs = ({ site, code }) => site?.file === 'main.js' && code !== 'DEP0144';
    return { ...rest, warnings: warnings.filter(isOurs) };
  }
  const run = (options, onStart) => nodeWarnings(cwd, [...flags, ...options, '--', ...program], env, onStart);
  await registry.longAgo(() => carryOut(`${manager.name} install`));
  return {
    root,
    cwd,
    env,
    program,
    carryOut,
    report,
    run,
    read: (name) => fs.readFileSync(path.join(root, name), 'utf8'),
  };
}

/** A release that depends on these packages and loads them, and then runs code of its own. */
const using = (dependencies, own = '') => ({ dependencies, index: requiring(dependencies) + own });

const requiring = (dependencies) =>
  Object.keys(dependencies)
    .map((name) => `require('${name}');\n`)
    .join('');

module.exports = { MANAGERS, installedProject, managerEnv, patchPackage, requiring, using };

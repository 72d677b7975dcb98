// What the search sends to registries on loopback, against what the real package manager has sent to them.
const assert = require('node:assert/strict');
const { nodeWarnings } = require('../../support/command');
const { execute } = require('../../support/execute');
const { temporaryFolder, writeFiles } = require('../../support/files');
const { MANAGERS, managerEnv, requiring } = require('../../support/managers');
const { startRegistry } = require('../../support/registry');
const { nodeBinary } = require('../../host/tools');

const PACKAGES = {
  plain: { '1.0.0': `require('sys');`, '1.1.0': '' },
  '@shop/old': { '1.0.0': `new (require('fs').Stats)();`, '1.1.0': '' },
};
const dependencies = { plain: '1.0.0', '@shop/old': '1.0.0' };

/** `//HOST/` is the registry's address. `archivesAt` moves its archives, and `home` is the user's own .npmrc. */
const MAIN = 'registry=http://HOST/at-main/\n//HOST/at-main/:_authToken=main\n';
const NPMRCS = {
  'a scope whose registry has no token': {
    text: `${MAIN}@shop:registry=http://HOST/at-shop/\n`,
    archivesAt: 'http://HOST/at-files/',
  },
  'always-auth, and a password for a scope': {
    text: `${MAIN}always-auth=true\n@shop:registry=http://HOST/at-shop/\n`,
    home: `//HOST/at-shop/:username=ann\n//HOST/at-shop/:_password=${btoa('secret')}\n`,
  },
  'a token from the environment': { text: `${MAIN.replace('=main', '=${TOKEN}')}always-auth=true\n` },
  'archives on another port': { text: `${MAIN}always-auth=true\n`, archivesAt: 'http://OTHER/' },
  'a token for the whole host': { text: 'registry=http://HOST/at-main/\n//HOST/:_authToken=host\n' },
  'archives that have moved to another port': {
    text: `${MAIN}always-auth=true\n`,
    archivesAt: 'http://HOST/at-main/at-moved/',
  },
  'a token for no registry': { text: 'registry=http://HOST/at-main/\n_authToken=bare\n', not: ['npm'] },
};

const TOP = 'npmRegistryServer: http://HOST/at-main\nnpmAuthToken: top\n';
const SHOP = 'npmScopes: { shop: { npmRegistryServer: "http://HOST/at-shop" } }\n';
const YARNRCS = {
  'archives that have moved to another port': {
    text: `${TOP}npmAlwaysAuth: true\n`,
    archivesAt: 'http://HOST/at-main/at-moved/',
  },
  'a token at the top': { text: TOP + SHOP },
  'a registry whose entry has no token': {
    text: `${TOP}${SHOP}npmAlwaysAuth: true\nnpmRegistries: { "//HOST/at-shop/": { npmAlwaysAuth: false } }\n`,
  },
  "a scope's password on the same registry": {
    text: `${TOP}npmAlwaysAuth: true\nnpmScopes: { shop: { npmRegistryServer: "http://HOST/at-main", npmAuthIdent: "ann:secret" } }\n`,
    archivesAt: 'http://OTHER/',
  },
  'an .npmrc, which it does not read': {
    text: 'npmRegistryServer: http://HOST/at-main\n',
    home: '//HOST/:_authToken=npm\n@shop:registry=http://OTHER/\n',
  },
};

describe('the credentials of a search', () => {
  let registry, other;
  afterEach(() => Promise.all([registry.close(), other.close()]));

  /** Each address once, with any version as the same. */
  function takeSent() {
    const lines = [registry, other].flatMap(({ url, credentials }) =>
      credentials.splice(0).map(([path, sent]) => `${url} ${path.replace(/-[\d.]+tgz$/, '.tgz')} ${sent}`),
    );
    return [...new Set(lines.filter((line) => /plain|old/.test(line)))].sort();
  }

  for (const [managerName, manager] of Object.entries(MANAGERS)) {
    const isYarn4 = managerName === 'Yarn 4';
    for (const [name, setup] of Object.entries(isYarn4 ? YARNRCS : NPMRCS)) {
      const { text, home = '', archivesAt = 'http://HOST/at-main/', not = [] } = setup;
      if (not.includes(managerName)) continue;
      it(`are those of ${managerName} with ${name}`, async () => {
        const filled = (template) =>
          template
            .replaceAll('HOST', new URL(registry.url).host)
            .replaceAll('OTHER', new URL(other.url).host);
        other = await startRegistry(PACKAGES);
        registry = await startRegistry(PACKAGES, {
          archivesAt: () => filled(archivesAt),
          movedTo: other.url,
        });
        const yarnrc = `${filled(text)}unsafeHttpWhitelist: ["127.0.0.1"]\nnodeLinker: node-modules\n`;
        const cwd = temporaryFolder({
          'package.json': { dependencies },
          'main.js': requiring(dependencies),
          ...(isYarn4 ? { '.yarnrc.yml': yarnrc, 'yarn.lock': '' } : { '.npmrc': filled(text) }),
        });
        const env = { ...managerEnv(manager), TOKEN: 'variable' };
        writeFiles(env.HOME, { '.npmrc': filled(home) });
        const installed = await execute(manager.name, ['install'], cwd, env);
        assert.equal(installed.status, 0, installed.stdout + installed.stderr);
        const expected = takeSent();

        const args = ['--remedies', '--pending-deprecation', '--', nodeBinary(24), 'main.js'];
        const { stderr } = await nodeWarnings(cwd, args, { ...env, npm_config_cache: temporaryFolder() });
        assert.deepEqual(takeSent(), expected);
        assert.doesNotMatch(stderr, /Remedies may be missing/);
      });
    }
  }
});

// Tools that parse, rewrite or filter the environment, as they are installed from npm.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { freePort } = require('../host/system');
const { frameworkPackages, nodeBinary } = require('../host/tools');
const { command, events, project, startTask, stop } = require('../support/editor');
const { installInto } = require('../support/files');
const { NEXT_BIN, NEXT_ENV, nextApp } = require('../support/next');
const { eventually, until } = require('../support/wait');

const SLOW_MS = 180_000;
const IN_CONFIG = 'next.config.js:5 Warning: from the config';
const IN_ROUTE = 'app/stock/route.js:4 Warning: stock is low';

/** Each starts `node ARGS` in a project. */
const LAUNCH_KINDS = {
  F5: (p, args, env) => p.start({ program: null, runtimeArgs: args, env }),
  'Run Without Debugging': (p, args, env) =>
    p.start({ program: null, runtimeArgs: args, env, noDebug: true }),
  'a debug terminal': (p, args, env) =>
    command(
      'extension.js-debug.createDebuggerTerminal',
      [nodeBinary(24), ...args].join(' '),
      p.workspaceFolder,
      { cwd: p.folder, env },
    ),
  'a task': (p, args, env) => startTask(p, nodeBinary(24), args, env),
};

function frameworkProject(name, files) {
  const p = project(files);
  installInto(p.folder, frameworkPackages(name));
  return p;
}

/** Starts Next's server, and returns a function that fetches the route. */
async function serve(p, kind, subcommand, env) {
  const port = await freePort();
  await LAUNCH_KINDS[kind](p, [NEXT_BIN, subcommand, '-H', '127.0.0.1', '-p', String(port)], {
    ...NEXT_ENV,
    ...env,
  });
  return () => eventually(async () => (await fetch(`http://127.0.0.1:${port}/stock`)).text(), SLOW_MS);
}

describe('Next.js', function () {
  this.timeout(2 * SLOW_MS);

  const launches = [
    ['Next 14', 'F5'],
    ...Object.keys(LAUNCH_KINDS).map((kind) => ['Next 15', kind]),
    ['Next 16', 'F5'],
    ['Next 16', 'a task'],
  ];
  for (const [version, kind] of launches) {
    it(`${version} serves pages with dev, and shows their warnings, in ${kind}`, async () => {
      const p = frameworkProject(version, nextApp(version));
      const visit = await serve(p, kind, 'dev');
      assert.equal(await visit(), 'in stock ');
      await p.shows(IN_CONFIG, IN_ROUTE);
    });
  }

  const preloads = { F5: '--import ./setup.mjs', 'a task': '--require ./setup.cjs' };
  for (const [kind, NODE_OPTIONS] of Object.entries(preloads)) {
    it(`keeps the user's ${NODE_OPTIONS} in ${kind}`, async () => {
      const setup = `globalThis.preloaded = 'with setup';`;
      const p = frameworkProject('Next 15', {
        ...nextApp('Next 15'),
        'setup.mjs': setup,
        'setup.cjs': setup,
      });
      const visit = await serve(p, kind, 'dev', { NODE_OPTIONS });
      assert.equal(await visit(), 'in stock with setup');
      await p.shows(IN_CONFIG, IN_ROUTE);
    });
  }

  it("binds breakpoints in Next's child", async () => {
    const p = frameworkProject('Next 15', nextApp('Next 15'));
    p.breakAt('app/stock/route.js', 4);
    const visit = await serve(p, 'F5', 'dev');
    // The first request compiles the route, and can pass the line before js-debug has read its source map.
    const visited = until(async () => {
      const page = await visit();
      return events('stopped').length > 0 && page;
    }, SLOW_MS);
    await until(() => events('stopped').length > 0, SLOW_MS);
    const { frames, session, send } = await stop();
    assert.deepEqual([frames[0].source.path, frames[0].line], [p.path('app/stock/route.js'), 4]);
    assert.match(session.name, /start-server/);
    await send('continue');
    assert.equal(await visited, 'in stock ');
  });

  it('builds and starts', async () => {
    const p = frameworkProject('Next 16', nextApp('Next 16'));
    await p.run({ program: null, runtimeArgs: [NEXT_BIN, 'build'], env: NEXT_ENV });
    assert.ok(fs.existsSync(p.path('.next/BUILD_ID')));
    await p.shows(IN_CONFIG);
    assert.equal(await (await serve(p, 'F5', 'start'))(), 'in stock ');
    await until(() => p.squiggles().includes(IN_ROUTE));
  });
});

describe('Turborepo', () => {
  for (const [kind, start] of Object.entries(LAUNCH_KINDS)) {
    it(`has its tasks captured in ${kind}, though it filters their environment`, async () => {
      const p = frameworkProject('Turborepo', {
        'package.json': { name: 'mono', private: true, packageManager: 'npm@10.8.2', workspaces: ['apps/*'] },
        'package-lock.json': { lockfileVersion: 3, packages: {} },
        'turbo.json': { tasks: { dev: { cache: false } } },
        'apps/api/package.json': { name: 'api', scripts: { dev: 'node --no-warnings main.js' } },
        'apps/api/main.js': `process.emitWarning('hello');`,
      });
      const quiet = { TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' };
      await start(p, ['node_modules/turbo/bin/turbo', 'run', 'dev', '--no-daemon'], quiet);
      await p.shows('apps/api/main.js:1 Warning: hello');
    });
  }
});

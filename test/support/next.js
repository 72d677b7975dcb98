// A small Next.js app, whose one route raises a warning that only the agent can see.
const { FRAMEWORKS } = require('../host/tools');

const NEXT_ENV = { NEXT_TELEMETRY_DISABLED: '1', NEXT_IGNORE_INCORRECT_LOCKFILE: '1', NODE_NO_WARNINGS: '1' };
const NEXT_BIN = 'node_modules/next/dist/bin/next';

const nextApp = (version) => ({
  'package.json': { private: true, dependencies: FRAMEWORKS[version] },
  'package-lock.json': {},
  'next.config.js': `
    // The dev server asks the registry for its latest version. Keep it on this machine.
    const realFetch = globalThis.fetch;
    const isLocal = (input) => /^http:..(127\\.0\\.0\\.1|localhost)[:/]/.test(input.url ?? String(input));
    globalThis.fetch = (input, init) => (isLocal(input) ? realFetch(input, init) : Promise.reject(new Error('offline')));
    process.emitWarning('from the config');
    module.exports = { experimental: { cpus: 1 } };
  `,
  'app/stock/route.js': `
    export const dynamic = 'force-dynamic';

    export function GET() {
      process.emitWarning('stock is low');
      return new Response('in stock ' + (globalThis.preloaded ?? ''));
    }
  `,
});

module.exports = { NEXT_BIN, NEXT_ENV, nextApp };

// Runs on each Node, and prints all that it has which a later one could remove, as rows without `removedIn`.
const { execFileSync } = require('node:child_process');
const { builtinModules } = require('node:module');

/** `process.binding` has no list of its names. These are all that Node 18 accepts. */
const BINDINGS =
  `async_wrap buffer cares_wrap config constants contextify crypto fs fs_event_wrap http_parser icu inspector
  js_stream natives os pipe_wrap process_wrap signal_wrap spawn_sync stream_wrap tcp_wrap tls_wrap tty_wrap udp_wrap url util
  uv v8 zlib`.split(/\s+/);

/** Other names of a module, whose properties are listed under the first. */
const ALIASES = /^(?:_|sys$|assert\/strict$|path\/|fs\/promises$|dns\/promises$|util\/types$)/;
/** What these hold depends on the machine and the program. */
const STATE =
  /^(?:env|config|versions|features|report|_events|_cache|_pathCache|asyncWrapProviders|std(?:in|out|err))$/;
const DEEPEST = 3;

// Some getters answer a wrong receiver with a rejected promise.
process.on('unhandledRejection', () => {});

const rows = [];
const seen = new Set();

function read(owner, key) {
  try {
    return owner[key];
  } catch {
    // A getter on a prototype needs an instance.
    return undefined;
  }
}

function listProperties(owner, path) {
  if (seen.has(owner)) return;
  seen.add(owner);
  for (const key of Object.getOwnPropertyNames(owner)) {
    if (['constructor', 'caller', 'arguments'].includes(key) || STATE.test(key)) continue;
    const value = read(owner, key);
    const isFixed = !Object.getOwnPropertyDescriptor(owner, key).configurable;
    const kind = typeof value === 'function' ? 'function' : 'value';
    rows.push({ id: [...path, key].join('.'), kind, ...(isFixed && { isFixed }) });
    const isClass = kind === 'function' && /^[A-Z]/.test(key);
    const isPart =
      typeof value === 'object' &&
      value &&
      !Array.isArray(value) &&
      (path.length === 1 || key === 'prototype');
    if ((isClass || isPart) && path.length < DEEPEST) listProperties(value, [...path, key]);
  }
}

for (const name of builtinModules.filter((each) => !each.startsWith('node:'))) {
  rows.push({ id: name, kind: 'module' });
  try {
    if (!ALIASES.test(name)) listProperties(require(name), [name]);
  } catch {
    // It needs a flag.
  }
}
for (const name of BINDINGS) rows.push({ id: name, kind: 'binding' });
const documentedFlags = execFileSync(process.execPath, ['--help'], { encoding: 'utf8' }).match(
  /(?<=^ {2}(?:-\w, )?)--[\w-]+/gm,
);
for (const id of new Set([...process.allowedNodeEnvironmentFlags, ...documentedFlags]))
  rows.push({ id, kind: 'flag' });

process.stdout.write(JSON.stringify(rows), () => process.exit());

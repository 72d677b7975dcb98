// Everything that the agent replaces or redefines. hooks.test.js fails if a run shows anything else, and tries each
// function here in every way that a program can use one. docs/program-behaviour.md tells the user of the same.
const { mayHook, removalsBetween } = require('../../../src/protocol/removals');

const TARGET = 26;
const RUNS = ['task', 'debugging', 'command', 'target'];
const COMMAND = ['command', 'target'];

/**
 * `at` is the property, or with `[[Prototype]]` an object's prototype. `runs` and `nodes` say where it is hooked.
 * `good` and `bad` are arguments that work and that fail, and `on` is the receiver if that is not the owner.
 * A row with no arguments is no function of the program's to call. The test in `testedIn` covers it.
 */
const HOOKS = [
  { at: 'process.emitWarning', good: `'text'`, bad: '1' },
  { at: 'process.emitWarning.prototype.constructor', testedIn: 'differential' },
  { at: 'process._events', testedIn: 'differential' },
  { at: 'process.[[Prototype]]._events', testedIn: 'differential' },
  { at: 'process.Symbol(node-warnings)', testedIn: 'leavesNoTrace' },
  { at: 'process.[[Prototype]].noDeprecation', nodes: [20], testedIn: 'callers' },
  { at: 'process.[[Prototype]].emit', good: `'unheard'`, bad: `'error', 1` },
  { at: 'process.setuid', isForRoot: true, good: '0', bad: '{}' },
  { at: 'process.seteuid', isForRoot: true, good: '0', bad: '{}' },
  { at: 'url.Url.Symbol(Symbol.hasInstance)', testedIn: 'callers' },
  { at: 'process.stderr.write', afterDepd: true, good: `''`, bad: '1' },
  { at: 'child._handle.spawn', nodes: [20], testedIn: 'environment' },
  { at: 'fs.promises.open', runs: ['debugging'], nodes: [18, 24], good: '__filename', bad: '1' },

  ...[
    { at: 'child._handle.spawn', nodes: [18, 18], testedIn: 'environment' },
    { at: 'child_process.ChildProcess.prototype._handle', nodes: [18, 18], testedIn: 'environment' },
    { at: 'spawn_sync.spawn', testedIn: 'environment' },
    { at: 'worker_threads.Worker', good: `'', { eval: true }`, bad: '1' },
    { at: 'worker_threads.Worker.prototype.constructor', testedIn: 'noHarm' },
    { at: 'util.deprecate', good: `() => {}, 'old', 'OLD'`, bad: `() => {}, 'old', 1` },
    { at: 'buffer.Buffer.alloc', good: '1', bad: `'1'` },
    { at: 'buffer.Buffer.from', good: `'a', 'utf8', 1`, bad: 'null, 1, 1' },
    { at: 'module.prototype.require', nodes: [20], on: 'module', good: `'sys'`, bad: `'./absent'` },
    { at: 'module.prototype.[[Prototype]]', nodes: [20], testedIn: 'callers' },
    { at: 'ownModule.[[Prototype]]', nodes: [20], testedIn: 'callers' },
    { at: 'module._cache.[[Prototype]]', testedIn: 'callers' },
    { at: 'process.moduleLoadList.[[Prototype]]', testedIn: 'callers' },
    { at: 'ownModule.parent', testedIn: 'callers' },
    { at: 'url.URL.prototype.hostname', testedIn: 'callers' },
    { at: 'fs.openSync', good: '__filename', bad: `'absent'` },
    { at: 'fs.promises.readFile', good: '__filename', bad: '{}' },
    { at: 'fs.truncate', nodes: [18, 23], good: `'t', () => {}`, bad: '{}' },
    { at: 'fs.truncateSync', nodes: [18, 23], good: `'t'`, bad: '999' },
    { at: 'dns.lookup', nodes: [18, 24], good: `'', () => {}`, bad: `''` },
    { at: 'dns.promises.lookup', nodes: [18, 24], good: `''`, bad: '1' },
    { at: 'net._setSimultaneousAccepts', nodes: [18, 23], good: '', bad: '1' },
    {
      at: 'tls.connect',
      nodes: [18, 24],
      good: `{ servername: '127.0.0.1', socket: new (require('stream').PassThrough)() }`,
      bad: '{ checkServerIdentity: 1 }',
    },
    { at: 'fs.rmdir', nodes: [18, 24], good: `'absent', { recursive: true }, () => {}`, bad: '{}' },
    {
      at: 'fs.rmdirSync',
      nodes: [18, 24],
      good: `require('fs').mkdtempSync('d')`,
      bad: `'absent', { recursive: true }`,
    },
    {
      at: 'fs.promises.rmdir',
      nodes: [18, 24],
      good: `require('fs').mkdtempSync('d')`,
      bad: '1, { recursive: true }',
    },
    { at: 'fs.existsSync', nodes: [24], good: `'.'`, bad: '1' },
    ...['spawn', 'spawnSync', 'execFile', 'execFileSync'].map((name) => ({
      at: `child_process.${name}`,
      nodes: [24],
      good: `'exit', ['0'], { shell: true }`,
      // `spawnSync` returns this error, where the others throw or emit one.
      bad: name.endsWith('Sync') ? `'absent-program'` : '1',
    })),
    { at: 'child_process.execFile.Symbol(nodejs.util.promisify.custom)', nodes: [24], testedIn: 'noHarm' },
    { at: 'crypto.createHash', nodes: [25], good: `'shake128'`, bad: `'absent'` },
    { at: 'module.register', nodes: [26], good: `'data:text/javascript,'`, bad: `'absent'` },
  ].map((row) => ({ runs: COMMAND, ...row })),

  ...[
    { at: 'process.binding', good: `'fs'`, bad: `'absent'` },
    { at: 'fs.access', good: `'.', () => {}`, bad: '1' },
    { at: 'fs.accessSync', good: `'.'`, bad: `'absent', 0` },
    { at: 'fs.promises.access', good: `'.'`, bad: '1, 0' },
    { at: 'vm.compileFunction', good: `'', [], { filename: 'a.js' }`, bad: `'(', [], { filename: 'a.js' }` },
    { at: 'vm.Script', good: `'', { filename: 'a.js' }`, bad: `'(', { filename: 'a.js' }` },
    {
      at: 'module.registerHooks',
      nodes: [22],
      good: `{ load: (url, context, next) => next(url, context) }`,
      bad: '{ load: 1 }',
    },
    { at: 'vm.Script.prototype.constructor', testedIn: 'target' },
    { at: 'fs.Dirent.prototype.Symbol(nodejs.util.inspect.custom)', testedIn: 'target' },
  ].map((row) => ({ runs: ['target'], ...row })),
];

/** A check for a later Node also hooks what that Node removes. */
const removedRows = (node) =>
  removalsBetween(node, TARGET)
    .filter((row) => mayHook(row) && ['function', 'value'].includes(row.kind))
    .map(({ id, kind }) => ({ at: id, ...(kind === 'function' && { good: '', bad: 'null, null' }) }));

/** On Node 18, the command also hooks each function that Node itself has deprecated, wherever it finds one. */
const isNodesDeprecated = (run, node, name) => node === 18 && COMMAND.includes(run) && name === 'deprecated';

function hooksOf(run, node) {
  const isThere = ({ runs = RUNS, nodes: [first, last = Infinity] = [18], isForRoot }) =>
    runs.includes(run) && first <= node && node <= last && (!isForRoot || process.geteuid?.() === 0);
  return [...HOOKS.filter(isThere), ...(run === 'target' ? removedRows(node) : [])];
}

module.exports = { RUNS, TARGET, hooksOf, isNodesDeprecated };

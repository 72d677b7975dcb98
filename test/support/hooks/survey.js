// Runs as a user's program. It describes each property of Node's modules and objects, to be compared between two runs.
const fs = require('node:fs');
const { builtinModules } = require('node:module');
const { isProxy } = require('node:util').types;

/** Each is another name for a module, or changes others as it loads. */
const SKIPPED = /^(?:_|node:|sys$|repl$|domain$|constants$)|\//;
const DEPTH = 3;

const described = {};
const visited = new Set();

const sourceOf = (fn) => (isProxy(fn) ? 'proxy' : Function.prototype.toString.call(fn).slice(0, 200));
const kindOf = (value) =>
  typeof value === 'function' ? sourceOf(value) : isProxy(value) ? 'proxy' : 'value';

function chainOf(object) {
  const prototype = Object.getPrototypeOf(object);
  return prototype === null ? '' : isProxy(prototype) ? 'proxy' : `>${chainOf(prototype)}`;
}

/** Returns the objects that it leads to. */
function describe(at, owner) {
  // A proxy of a class has the same prototype.
  const identity = typeof owner === 'function' && owner.prototype ? owner.prototype.constructor : owner;
  if (visited.has(identity)) return [];
  visited.add(identity);
  described[`${at}.[[Prototype]]`] = { owner: at, shape: chainOf(owner) };
  return Reflect.ownKeys(owner).flatMap((key) => {
    const { value, get, set, ...flags } = Object.getOwnPropertyDescriptor(owner, key);
    const path = `${at}.${String(key)}`;
    const name = [value, get, set].find((fn) => typeof fn === 'function')?.name;
    described[path] = { owner: at, name, shape: JSON.stringify([flags, [value, get, set].map(kindOf)]) };
    const leadsOn =
      Object(value) === value &&
      !/^(?:constructor|env|config|_pathCache|_preload_modules|mainModule|_events)$/.test(String(key));
    return leadsOn ? [[path, value]] : [];
  });
}

const modules = builtinModules.filter((name) => !SKIPPED.test(name)).map((name) => [name, require(name)]);
require('./deprecatedUses.js');
process.emit('unhandledRejection');
// depd asks this just before it prints.
process.listenerCount('deprecation');

let level = [
  ...modules,
  ['process.[[Prototype]]', Object.getPrototypeOf(process)],
  ['process.stderr', process.stderr],
  ['fs.promises', fs.promises],
  ['dns.promises', require('node:dns').promises],
  ['spawn_sync', process.binding('spawn_sync')],
  ['ownModule', module],
  ['child', new (require('node:child_process').ChildProcess)()],
  ['globalThis', globalThis],
];
for (let depth = 0; depth < DEPTH; depth++) {
  const isData = ([at]) => /^(?:module\._cache|process\.moduleLoadList|process\.stderr|ownModule)\./.test(at);
  level = level.flatMap(([at, owner]) => describe(at, owner)).filter((entry) => !isData(entry));
}
const isEntry = (at) => /^(?:module\._cache|process\.moduleLoadList)\.(?!\[\[)/.test(at);
fs.writeFileSync(process.argv[2], JSON.stringify(Object.entries(described).filter(([at]) => !isEntry(at))));
process.exit();

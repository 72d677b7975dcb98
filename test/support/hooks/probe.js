// Runs as a user's program. It uses each function of rows.js in every way, and writes down what happened.
const fs = require('node:fs');
const { promisify } = require('node:util');

const rows = require('./rows.js');

function ownerOf(at) {
  const [module, ...path] = at.split('.');
  return path
    .slice(0, -1)
    .reduce((owner, key) => (key === '[[Prototype]]' ? owner : owner[key]), require(module));
}

const errorText = (error) => (error instanceof Error ? `${error.code} ${error.stack}` : String(error));

async function outcomeOf(use) {
  try {
    const result = await use();
    // A socket, a child or a worker.
    result?.on?.('error', () => {});
    result?.destroy?.();
    result?.terminate?.();
    if (result?.error) return `returns ${errorText(result.error)}`;
    return `gives ${typeof result} ${typeof result === 'boolean' ? result : result?.constructor?.name}`;
  } catch (error) {
    return `throws ${errorText(error)}`;
  }
}

/** Each gets the function's owner, its key, a receiver and the arguments. */
const USES = {
  call: (owner, key, on, args) => on[key](...args),
  new: (owner, key, on, args) => new owner[key](...args),
  'Reflect.construct': (owner, key, on, args) => Reflect.construct(owner[key], args, class Other {}),
  subclass: (owner, key, on, args) => new (class Child extends owner[key] {})(...args),
  bind: (owner, key, on, args) => owner[key].bind(on, ...args)(),
  // Most never call back.
  promisify: (owner, key, on, args) => Promise.race([promisify(owner[key]).apply(on, args), 'waits']),
  proxy: (owner, key, on, args) => new Proxy(owner[key], {}).apply(on, args),
  inherit: (owner, key, on, args) => Object.create(owner)[key].apply(on, args),
  'copy by descriptor': (owner, key, on, args) =>
    Object.defineProperty({}, key, Object.getOwnPropertyDescriptor(owner, key) ?? { value: owner[key] })[
      key
    ].apply(on, args),
};

/** Each gives the number of calls so far, and a way to restore the function. */
async function spies() {
  const vitest = await import('@vitest/spy');
  const [jest, sinon, { mock }] = [require('jest-mock'), require('sinon'), require('node:test')];
  const ofJest = (spy) => [() => spy.mock.calls.length, () => spy.mockRestore()];
  const ofSinon = (spy) => [() => spy.callCount, () => spy.restore()];
  const ofNode = (spy) => [() => spy.mock.callCount(), () => spy.mock.restore()];
  return {
    'node:test': (owner, key) => ofNode(mock.method(owner, key)),
    'a spy of sinon': (owner, key) => ofSinon(sinon.spy(owner, key)),
    'a stub of sinon': (owner, key) => ofSinon(sinon.stub(owner, key)),
    Jest: (owner, key) => ofJest(jest.spyOn(owner, key)),
    Vitest: (owner, key) => ofJest(vitest.spyOn(owner, key)),
  };
}

function spiedOn(startSpying, owner, key, on, args) {
  const before = owner[key];
  const [calls, restore] = startSpying(owner, key);
  let failure = '';
  try {
    const result = on[key](...args);
    result?.catch?.(() => {});
    result?.on?.('error', () => {});
    result?.destroy?.();
  } catch (error) {
    failure = error.message;
  }
  const count = calls();
  restore();
  return `${count > 0} ${failure} ${owner[key] === before}`;
}

function shapeOf(owner, key) {
  const fn = owner[key];
  const { writable, configurable } = Object.getOwnPropertyDescriptor(owner, key) ?? {
    writable: true,
    configurable: true,
  };
  const keys = Reflect.ownKeys(fn).map(String).sort();
  return [fn.name, fn.length, fn.constructor.name, keys, writable, configurable].join();
}

async function main() {
  const spyWith = await spies();
  require('./deprecatedUses.js');
  process.emit('unhandledRejection');
  const outcomes = {};
  for (const { at, on: receiver, afterDepd, ...argumentsOf } of rows) {
    const [owner, key] = [ownerOf(at), at.split('.').at(-1)];
    const on = receiver ?? owner;
    // It is a deprecated accessor, or a removed function that came after this Node.
    if (typeof owner[key] !== 'function') continue;
    // depd asks this just before it prints.
    const prepare = () => afterDepd && process.listenerCount('deprecation');
    prepare();
    outcomes[`${at}: shape`] = shapeOf(owner, key);
    for (const [name, startSpying] of Object.entries(spyWith)) {
      prepare();
      try {
        outcomes[`${at}: ${name}`] = spiedOn(startSpying, owner, key, on, argumentsOf.good());
      } catch (error) {
        outcomes[`${at}: ${name}`] = `cannot spy: ${error.message}`;
      }
    }
    for (const [kind, args] of Object.entries(argumentsOf).reverse()) {
      for (const [name, use] of Object.entries(USES)) {
        prepare();
        outcomes[`${at}: ${name}, ${kind}`] = await outcomeOf(() => use(owner, key, on, args()));
      }
    }
  }
  fs.writeFileSync(process.argv[2], JSON.stringify(outcomes));
  process.exit();
}

process.on('unhandledRejection', () => {}).on('uncaughtException', () => {});
main().catch((error) => (console.log(error), process.exit(1)));

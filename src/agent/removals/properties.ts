// Hooks on the functions and values that are going away.
import { isInternal } from '../../protocol/frames';
import { lastNameIn, type Removal } from '../../protocol/removals';
import { fileOf, type AnyFunction, type CallSite } from '../observe/callSites';
import { whenBuiltinLoads } from '../observe/loads';
import { defineValue } from '../observe/properties';
import { apply, builtin, exportsOf } from '../preload/builtins';
import { withCallsTapped, type OnUse } from '../preload/taps';
import type { Mentions } from './mentions';
import { newUseCounter, suspected, type RemovalsHost } from './suspicions';

const isNodes = (site: CallSite | undefined) => isInternal((site && fileOf(site)) ?? '');

export function watchProperty(row: Removal, mentions: Mentions, host: RemovalsHost): void {
  const [module = '', ...path] = row.id.split('.');
  whenBuiltinLoads(module, () => {
    const owner = exportsOf(module, ...path.slice(0, -1));
    if (row.isOnInstance) watchOnInstances(owner, lastNameIn(row), valueReader(row, host));
    else if (row.kind === 'function') watchFunction(owner, row, mentions, host);
    else intercept(owner, lastNameIn(row), valueReader(row, host));
  });
}

function valueReader(row: Removal, host: RemovalsHost): OnUse {
  const reads = newUseCounter(host);
  return (hook) =>
    reads.see(hook, (sites) => (isNodes(sites[0]) ? 'innocent' : suspected(row, 'read', { sites })));
}

/**
 * Reading a function breaks nothing: a copy of the module does that, and so does a test for it. So the reader gets a
 * proxy, which reports what is then done with it, wherever it has been carried to.
 */
function watchFunction(owner: object, row: Removal, mentions: Mentions, host: RemovalsHost): void {
  const [calls, members] = [newUseCounter(host), newUseCounter(host)];
  function get(target: object, key: string | symbol): unknown {
    members.see(get, (sites) => suspected(row, 'member', { sites }, mentions.of(row)));
    return Reflect.get(target, key);
  }
  const onCall: OnUse = (hook) =>
    calls.see(hook, (sites) => suspected(row, 'call', { sites }, mentions.of(row)));
  const tapped = (value: unknown) =>
    typeof value === 'function' ? withCallsTapped(value as AnyFunction, onCall, { get }) : value;

  const key = lastNameIn(row);
  const plain = Reflect.getOwnPropertyDescriptor(owner, key);
  if (plain && 'value' in plain) Reflect.defineProperty(owner, key, { value: tapped(plain.value) });
  else if (plain) intercept(owner, key, () => undefined, firstOnly(tapped));
}

/** Changes the first value that it is given, always to the same thing, and leaves any other as it is. */
function firstOnly(change: (value: unknown) => unknown): (value: unknown) => unknown {
  let first: { readonly given: unknown; readonly changed: unknown } | undefined;
  return (given) => {
    first ??= { given, changed: change(given) };
    return given === first.given ? first.changed : given;
  };
}

/** Puts an accessor in place of a property. Once the program has assigned a value of its own, it gets that as it is. */
function intercept(owner: object, key: string, onRead: OnUse, present = (value: unknown) => value): void {
  const plain = Reflect.getOwnPropertyDescriptor(owner, key);
  if (!plain?.configurable) return;
  let assigned: { readonly value: unknown } | undefined;

  function get(this: unknown): unknown {
    if (assigned) return assigned.value;
    onRead(get);
    return present(plain?.get ? apply(plain.get, this, []) : plain?.value);
  }
  function set(this: object, value: unknown): void {
    if (plain?.set) apply(plain.set, this, [value]);
    else if (this === owner) assigned = { value };
    else defineValue(this, key, value);
  }
  Reflect.defineProperty(owner, key, { get, set: plain.writable || plain.set ? set : undefined });
}

/** The constructor's assignment makes an accessor on the instance. It is enumerable, and is printed as the plain value. */
function watchOnInstances(prototype: object, key: string, onRead: OnUse): void {
  if (key in prototype) {
    intercept(prototype, key, onRead);
    return;
  }
  const values = new WeakMap<object, unknown>();
  function get(this: object): unknown {
    onRead(get);
    return values.get(this);
  }
  function set(this: object, value: unknown): void {
    if (!values.has(this))
      Reflect.defineProperty(this, key, { get, set, enumerable: true, configurable: true });
    values.set(this, value);
  }
  const { custom } = builtin('util').inspect;
  function printed(this: object): object {
    const plain = values.has(this) && { [key]: { value: values.get(this), enumerable: true } };
    const properties = {
      ...Object.getOwnPropertyDescriptors(this),
      ...plain,
      [custom]: { value: undefined },
    };
    return Object.create(Object.getPrototypeOf(this) as object, properties) as object;
  }
  Reflect.defineProperty(prototype, key, { set, configurable: true });
  Reflect.defineProperty(prototype, custom, { value: printed, writable: true, configurable: true });
}

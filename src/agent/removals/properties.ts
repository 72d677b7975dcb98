// Accessors on the functions and values that are going away.
import { isInternal, type Frame } from '../../protocol/frames';
import { lastNameIn, type Removal } from '../../protocol/removals';
import { callSites, fileOf, frameOf, type AnyFunction, type CallSite } from '../observe/callSites';
import { whenBuiltinLoads } from '../observe/loads';
import { defineValue, withCallsTapped, type OnUse } from '../observe/wrappers';
import { apply, builtin, exportsOf } from '../preload/builtins';
import { newUseCounter, suspected, type RemovalsHost } from './suspicions';

const MOST_READS = 30;

const isNodes = (site: CallSite | undefined) => isInternal((site && fileOf(site)) ?? '');

export function watchProperty(row: Removal, host: RemovalsHost): void {
  const [module = '', ...path] = row.id.split('.');
  whenBuiltinLoads(module, () => {
    const owner = exportsOf(module, ...path.slice(0, -1));
    if (row.isOnInstance) watchOnInstances(owner, lastNameIn(row), valueReader(row, host));
    else if (row.kind === 'function') watchFunction(owner, row, host);
    else intercept(owner, lastNameIn(row), valueReader(row, host), (value) => value);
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
function watchFunction(owner: object, row: Removal, host: RemovalsHost): void {
  const [reading, calls, members] = [newUseCounter(host), newUseCounter(host), newUseCounter(host)];
  const reads: Frame[] = [];
  const noteReader = (sites: CallSite[]) => {
    const frame = sites[0] && !isNodes(sites[0]) ? frameOf(sites[0]) : undefined;
    if (frame && reads.length < MOST_READS) reads.push(frame);
    return 'innocent' as const;
  };
  function get(target: object, key: string | symbol): unknown {
    members.see(get, (sites) => suspected(row, 'member', { sites }, [...reads]));
    return Reflect.get(target, key);
  }
  const onCall: OnUse = (hook) => calls.see(hook, (sites) => suspected(row, 'call', { sites }, [...reads]));

  let original: unknown;
  let proxy: unknown;
  // Node compares some methods with its own, to find out whether they have been replaced.
  const isForNode = (hook: AnyFunction) => row.id.includes('.prototype.') && isNodes(callSites(hook, 1)[0]);
  intercept(
    owner,
    lastNameIn(row),
    (hook) => reading.see(hook, noteReader),
    (value, hook) => {
      original ??= value;
      if (value !== original || typeof value !== 'function' || isForNode(hook)) return value;
      return (proxy ??= withCallsTapped(value as AnyFunction, onCall, { get }));
    },
  );
}

/** Puts an accessor in place of a property. Once the program has assigned a value of its own, it gets that as it is. */
function intercept(
  owner: object,
  key: string,
  onRead: OnUse,
  present: (value: unknown, hook: AnyFunction) => unknown,
): void {
  const plain = Reflect.getOwnPropertyDescriptor(owner, key);
  if (!plain?.configurable) return;
  let assigned: { readonly value: unknown } | undefined;
  if ('value' in plain) present(plain.value, get);

  function get(this: unknown): unknown {
    if (assigned) return assigned.value;
    onRead(get);
    return present(plain?.get ? apply(plain.get, this, []) : plain?.value, get);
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
    intercept(prototype, key, onRead, (value) => value);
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

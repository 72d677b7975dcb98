// Reads an emitter's listeners from Node's own fields. `listeners()` and its like may be the program's code.
import { builtin, tappedTables } from '../preload/builtins';
import type { CallSite } from './callSites';
import { isObject } from './emissions';
import { peek } from './properties';

/** An event of one emitter. */
export interface Subject {
  readonly emitter: object;
  readonly event: string | symbol;
  /** The key under which an EventTarget keeps its listeners. */
  readonly targetKey?: symbol;
}

/** An event that has just gone over its limit. */
export interface Excess extends Subject {
  /** Without their `once` wrappers. */
  readonly listeners: readonly unknown[];
  /** The index of the listener that was just added. */
  readonly last: number;
}

/** An entry of Node's linked list of an EventTarget's listeners. Its head has only `size` and `next`. */
interface Link {
  readonly size?: number;
  readonly next?: Link;
  readonly listener?: unknown;
  readonly weak?: boolean;
}

/** `prependOnceListener` calls `prependListener`, which calls `_addListener`. */
const ADDING_DEPTH = 3;

/** Undefined for any other warning, and for an emitter that cannot be read without running the program's code. */
export function excessOf(warning: unknown, sites: readonly CallSite[]): Excess | undefined {
  if (peek(warning, 'name') !== 'MaxListenersExceededWarning') return undefined;
  const emitter = peek(warning, 'emitter') ?? peek(warning, 'target');
  const event = peek(warning, 'type');
  if (Object(emitter) !== emitter || builtin('util').types.isProxy(emitter)) return undefined;
  if (typeof event !== 'string' && typeof event !== 'symbol') return undefined;

  const targetKey = peek(warning, 'emitter') ? undefined : targetKeyOf(emitter as object);
  const subject = { emitter: emitter as object, event, targetKey };
  const listeners = targetKey ? targetListeners(subject) : emitterListeners(subject);
  if (listeners.length !== peek(warning, 'count')) return undefined;
  const isPrepended = [...sites]
    .slice(0, ADDING_DEPTH)
    .some((site) => site.getFunctionName() === 'prependListener');
  return { ...subject, listeners, last: isPrepended ? 0 : listeners.length - 1 };
}

export function listenerCount(subject: Subject): number {
  return subject.targetKey ? (headOf(subject)?.size ?? 0) : storedListeners(subject).length;
}

const targetKeyOf = (target: object) =>
  Object.getOwnPropertySymbols(target).find(({ description }) => description === 'kEvents');

function storedListeners({ emitter, event }: Subject): readonly unknown[] {
  // On `process`, the getter and the proxy are the agent's own.
  const table: unknown = emitter === process ? Reflect.get(process, '_events') : peek(emitter, '_events');
  const stored = isObject(table) ? peek(tappedTables.get(table) ?? table, event) : undefined;
  if (typeof stored === 'function') return [stored];
  return !builtin('util').types.isProxy(stored) && Array.isArray(stored) ? stored : [];
}

function emitterListeners(subject: Subject): unknown[] {
  return storedListeners(subject).map((stored) => {
    const wrapped = peek(stored, 'listener');
    return typeof wrapped === 'function' ? wrapped : stored;
  });
}

function headOf({ emitter, event, targetKey }: Subject): Link | undefined {
  const table = targetKey && peek(emitter, targetKey);
  return builtin('util').types.isMap(table) ? (table.get(event) as Link | undefined) : undefined;
}

function targetListeners(subject: Subject): unknown[] {
  const listeners: unknown[] = [];
  for (let link = headOf(subject)?.next; link; link = link.next) {
    const listener = link.weak ? (link.listener as WeakRef<object>).deref() : link.listener;
    listeners.push(typeof listener === 'function' ? listener : peek(listener, 'handleEvent'));
  }
  return listeners;
}

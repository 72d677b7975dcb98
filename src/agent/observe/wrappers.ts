// Three ways to see a call, from the one that disturbs least.
import { apply } from '../preload/builtins';
import { withoutAgent } from '../preload/errors';
import type { AnyFunction } from './callSites';

export type Undo = () => void;

/** The callers of `hook` are those of the watched code. It may not throw. */
export type OnUse = (hook: AnyFunction) => void;

/** Sees each read of a plain property. Its value stays the same object, and no frame of ours is below it. */
export function tapReads(owner: object, key: string, onRead: OnUse): Undo | undefined {
  const plain = Reflect.getOwnPropertyDescriptor(owner, key);
  if (!plain?.configurable || !('value' in plain)) return undefined;
  let value: unknown = plain.value;

  function get(): unknown {
    onRead(get);
    return value;
  }
  function set(this: object, given: unknown): void {
    if (this === owner) value = given;
    else defineValue(this, key, given);
  }
  Reflect.defineProperty(owner, key, { get, set: plain.writable ? set : undefined });
  return () => {
    const isStillOurs = Reflect.getOwnPropertyDescriptor(owner, key)?.get === get;
    if (isStillOurs) Reflect.defineProperty(owner, key, { ...plain, value });
  };
}

/** What an assignment does where there is no setter. */
export const defineValue = (owner: object, key: string | symbol, value: unknown): boolean =>
  Reflect.defineProperty(owner, key, { value, writable: true, enumerable: true, configurable: true });

/** A proxy that sees each call, but not its arguments. V8 asks for a trap and gets none, so no frame is added. */
export function withCallsTapped<Fn extends AnyFunction>(
  original: Fn,
  onCall: OnUse,
  traps: ProxyHandler<Fn> = {},
): Fn {
  function findTrap(): undefined {
    onCall(findTrap);
  }
  const handler = Object.defineProperties(traps, { apply: { get: findTrap }, construct: { get: findTrap } });
  return new Proxy(original, handler);
}

export type Callable = (this: unknown, ...args: unknown[]) => unknown;
export type OnCall = (args: readonly unknown[], hook: AnyFunction) => void;

const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

/** Sees each call with its arguments, before it is made. Not for a class, whose instances would know the difference. */
export const wrapCalls = (owner: object, key: string, onCall: OnCall): Undo | undefined =>
  replaceFunction(owner, key, (original) => wrapped(original, onCall));

export function replaceFunction(
  owner: object,
  key: string,
  replace: (original: Callable) => Callable,
): Undo | undefined {
  const original: unknown = Reflect.get(owner, key);
  if (typeof original !== 'function') return undefined;
  const wrapper = replace(original as Callable);
  if (!Reflect.set(owner, key, wrapper)) return undefined;
  return () => {
    if (Reflect.get(owner, key) === wrapper) Reflect.set(owner, key, original);
  };
}

/** The wrapper has the original's name, length, prototype and own properties. `finish` may replace the result. */
export function wrapped(
  original: Callable,
  onCall: OnCall,
  finish?: (result: unknown, args: readonly unknown[]) => unknown,
): Callable {
  // A method has no `prototype` of its own, so it can take the original's, or go without.
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it passes its receiver on
  const { wrapper } = {
    wrapper(this: unknown, ...args: unknown[]): unknown {
      onCall(args, wrapper);
      try {
        const result = apply(original, this, args);
        return finish ? finish(result, args) : result;
      } catch (error) {
        throw withoutAgent(error);
      }
    },
  };
  const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(original);
  // `util.promisify(execFile)` gives a function that calls the original by itself.
  const promisified = properties[PROMISIFIED];
  if (typeof promisified?.value === 'function' && promisified.value !== original)
    promisified.value = wrapped(promisified.value as Callable, onCall);
  Object.setPrototypeOf(wrapper, Object.getPrototypeOf(original) as object);
  return Object.defineProperties(wrapper, properties);
}

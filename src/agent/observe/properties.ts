// Reads and changes the properties of Node's objects, and of the program's.
import { builtin } from '../preload/builtins';
import type { OnUse } from '../preload/taps';
import type { AnyFunction } from './callSites';

export type Undo = () => void;

/** Sees each read of a plain property. Not for a method, as an accessor cannot be spied on. */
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

/** Undefined if there is no such function, or if it cannot be replaced. */
export function replaceFunction(
  owner: object,
  key: string,
  replace: (original: AnyFunction) => AnyFunction,
): Undo | undefined {
  const original: unknown = Reflect.get(owner, key);
  if (typeof original !== 'function') return undefined;
  const replacement = replace(original as AnyFunction);
  if (!Reflect.set(owner, key, replacement)) return undefined;
  return () => {
    if (Reflect.get(owner, key) === replacement) Reflect.set(owner, key, original);
  };
}

/** A property's value, own or inherited, if reading it runs none of the program's code. */
export function peek(value: unknown, key: string | symbol): unknown {
  let owner = value;
  while (Object(owner) === owner && !builtin('util').types.isProxy(owner)) {
    const property = Reflect.getOwnPropertyDescriptor(owner as object, key);
    if (property) return property.value;
    owner = Reflect.getPrototypeOf(owner as object);
  }
  return undefined;
}

// `process.noDeprecation`. From Node 20, a function that `util.deprecate` has wrapped reads it on every call.
import type { OnUse } from '../preload/taps';
import { defineValue, tapReads, type Undo } from './properties';

const KEY = 'noDeprecation';
let isOwnRead = false;

/** Reads the switch without setting off our own tap. */
export function areDeprecationsOff(): boolean {
  isOwnRead = true;
  try {
    return Boolean(process.noDeprecation);
  } finally {
    isOwnRead = false;
  }
}

/** `--no-deprecation` makes the property read-only. */
export const mayTurnDeprecationsOn = (): boolean =>
  Reflect.getOwnPropertyDescriptor(process, KEY)?.writable !== false;

/** False once the program has put a plain property in front of our getter, as `Object.defineProperty` does. */
export const isSwitchTapInPlace = (): boolean =>
  !('value' in (Reflect.getOwnPropertyDescriptor(process, KEY) ?? {}));

/** The getter is on the prototype, so `process` gets the property only once the program assigns it. */
export function tapDeprecationSwitch(onRead: OnUse): Undo {
  const onOthersRead: OnUse = (hook) => {
    if (!isOwnRead) onRead(hook);
  };
  let untapOwn = tapReads(process, KEY, onOthersRead);

  function get(this: object): undefined {
    // A call of `onOthersRead` would add a frame to each stack that a hot caller takes.
    if (this === process && !isOwnRead) onRead(get);
  }
  function set(this: object, value: unknown): void {
    defineValue(this, KEY, value);
    if (this === process) untapOwn = tapReads(process, KEY, onOthersRead);
  }
  const prototype = Object.getPrototypeOf(process) as object;
  Reflect.defineProperty(prototype, KEY, { get, set, configurable: true });
  return () => {
    Reflect.deleteProperty(prototype, KEY);
    untapOwn?.();
  };
}

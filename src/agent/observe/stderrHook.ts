import { queueMicrotask } from '../preload/builtins';
import { withOwnFrame } from './argumentTaps';
import type { AnyFunction } from './callSites';

let listening = false;

/**
 * depd prints by itself, and stops printing if anyone listens. So its line is read from the next write
 * to stderr, if that comes before the current task ends.
 */
export function readNextStderrWrite(onWrite: (text: string, wrapper: AnyFunction) => void): void {
  if (listening) return;
  const { stderr } = process;
  const own = Object.getOwnPropertyDescriptor(stderr, 'write');
  const original = Reflect.get(stderr, 'write') as AnyFunction;

  function restore() {
    listening = false;
    if (stderr.write !== write) return;
    if (own) Reflect.defineProperty(stderr, 'write', own);
    else Reflect.deleteProperty(stderr, 'write');
  }
  const write = withOwnFrame(original, ([text], hook) => {
    restore();
    if (typeof text === 'string') onWrite(text, hook);
  });

  const descriptor = { value: write, configurable: true, writable: true, enumerable: own?.enumerable };
  listening = Reflect.defineProperty(stderr, 'write', descriptor);
  queueMicrotask(restore);
}

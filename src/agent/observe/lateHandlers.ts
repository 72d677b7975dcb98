// Node's warning of a rejection that was handled late has the handler's stack, but neither the promise nor its reason.
import { apply, builtin } from '../preload/builtins';
import { callingInstead } from './argumentTaps';
import { callSites, type AnyFunction } from './callSites';
import type { Guard } from './guard';
import type { Undo } from './properties';

const EVENT = 'rejectionHandled';
const MOST_TEXT = 20_000;

/** Node offers the promise to the listeners of an event just before it warns. Being one would stop the warning. */
export class LateHandlers {
  private offered: WeakRef<object> | undefined;
  private undo: Undo | undefined;

  /** Once a rejection has gone unhandled. Until then no handler can be late. */
  watch(guard: Guard): void {
    if (this.undo) return;
    const owner = Object.hasOwn(process, 'emit') ? process : (Object.getPrototypeOf(process) as object);
    const own = Reflect.getOwnPropertyDescriptor(owner, 'emit');
    // The program may yet replace the method that `process` inherits.
    const current = () =>
      (own?.value ?? Reflect.get(Object.getPrototypeOf(owner) as object, 'emit')) as AnyFunction;

    const keepPromise = (_: unknown, receiver: unknown, args: unknown[]): unknown => {
      if (args[0] === EVENT) this.offered = new WeakRef(args[1] as object);
      return apply(current(), receiver, args);
    };
    // That trap is a frame, so it is used only where no listener runs below it.
    function findTrap(): unknown {
      const isOffer = () =>
        process.listenerCount(EVENT) === 0 &&
        callSites(findTrap, 1)[0]?.getFunctionName() === 'processPromiseRejections';
      return guard(isOffer) ? keepPromise : callingInstead(current());
    }
    const emit = new Proxy(current(), Object.defineProperty({}, 'apply', { get: findTrap }));
    if (own && !('value' in own)) return;
    Reflect.defineProperty(owner, 'emit', { writable: true, configurable: true, value: emit });
    this.undo = () => {
      if (Reflect.getOwnPropertyDescriptor(owner, 'emit')?.value !== emit) return;
      if (own) Reflect.defineProperty(owner, 'emit', own);
      else Reflect.deleteProperty(owner, 'emit');
    };
  }

  remove(): void {
    this.undo?.();
    this.undo = undefined;
  }

  /** Text that holds the stack of the error which the promise was rejected with. */
  rejectionOf(type: string): string | undefined {
    if (type !== 'PromiseRejectionHandledWarning') return undefined;
    const promise = this.offered?.deref();
    this.offered = undefined;
    // Nothing else shows a promise's state at once. These options run none of the program's own code for that.
    const options = { depth: 1, customInspect: false, showProxy: true, colors: false, getters: false };
    return promise && builtin('util').inspect(promise, options).slice(0, MOST_TEXT);
  }
}

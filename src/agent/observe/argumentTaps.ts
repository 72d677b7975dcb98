// Proxies that see a call's arguments. A proxy can be called, constructed and inspected just as its function can.
import { apply } from '../preload/builtins';
import { withoutAgent } from '../preload/errors';
import { skipFrameAbove, type AnyFunction } from './callSites';
import { tailCalling, type Trap } from './tailCall';

/** It may not throw. A change to `args` is what the function gets. */
export type OnCall = (args: unknown[], hook: AnyFunction) => void;

const { construct } = Reflect;
const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

/** Sees each call once `isWanted`. It adds no frame where V8 `hasTailCalls`, and is `withOwnFrame` elsewhere. */
export function withArgumentsTapped<Fn extends AnyFunction>(
  original: Fn,
  onCall: OnCall,
  isWanted: () => boolean = () => true,
): Fn {
  // Until they are wanted, V8 asks for a trap and gets none.
  const lazyTrap = (name: 'apply' | 'construct') => ({
    configurable: true,
    get(): unknown {
      try {
        if (!isWanted()) return undefined;
        const traps = framelessTraps(onCall) ?? framedTraps(onCall);
        return Reflect.get(Object.defineProperties(handler, Object.getOwnPropertyDescriptors(traps)), name);
      } catch {
        // The stack is full. The next call tries again.
        return undefined;
      }
    },
  });
  const handler: object = Object.defineProperties(
    {},
    { apply: lazyTrap('apply'), construct: lazyTrap('construct') },
  );
  // `util.promisify(execFile)` gives a function that calls the original by itself.
  const promisified: unknown = Reflect.getOwnPropertyDescriptor(original, PROMISIFIED)?.value;
  const isBypassed = typeof promisified === 'function' && promisified !== original;
  const target = isBypassed
    ? withPromisified(original, withArgumentsTapped(promisified as AnyFunction, onCall, isWanted))
    : original;
  return new Proxy(target, handler);
}

/** What the caller gets, in place of the function's own result. */
type Finish = (result: unknown, args: readonly unknown[]) => unknown;

/** For a hook that needs the result. Its frame is in the stack during the call, and is taken out of a thrown error. */
export const withOwnFrame = <Fn extends AnyFunction>(original: Fn, onCall: OnCall, finish?: Finish): Fn =>
  new Proxy(original, framedTraps(onCall, finish));

function framelessTraps<Fn extends AnyFunction>(onCall: OnCall): ProxyHandler<Fn> | undefined {
  const seeCall = (_: Fn, __: unknown, args: unknown[]): void => onCall(args, seeCall);
  const seeNew = (_: Fn, args: unknown[]): void => onCall(args, seeNew);
  [seeCall, seeNew].forEach(skipFrameAbove);
  const traps = { apply: tailCalling(seeCall, apply), construct: tailCalling(seeNew, construct) };
  return traps.apply && (traps as ProxyHandler<Fn>);
}

function framedTraps<Fn extends AnyFunction>(onCall: OnCall, finish?: Finish): ProxyHandler<Fn> {
  const trapFor = (goOn: Trap, argumentsAt: 1 | 2) =>
    function trap(...given: [never, never, never]): never {
      const args: unknown[] = given[argumentsAt];
      onCall(args, trap);
      // An error then has a frame to spare for ours.
      const limit = Error.stackTraceLimit;
      const isRaised = limit > 0 && Reflect.set(Error, 'stackTraceLimit', limit + 1);
      try {
        const result = goOn(...given);
        return (finish ? finish(result, args) : result) as never;
      } catch (error) {
        throw withoutAgent(error, isRaised ? limit : Infinity);
      } finally {
        if (isRaised) Reflect.set(Error, 'stackTraceLimit', limit);
      }
    };
  return { apply: trapFor(apply, 2), construct: trapFor(construct, 1) };
}

/** That property cannot be redefined, so this is a copy of the function, which passes its calls on with no frame. */
function withPromisified<Fn extends AnyFunction>(original: Fn, promisified: AnyFunction): Fn {
  const properties: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(original);
  const copy = Object.defineProperties(original.bind(undefined) as Fn, {
    ...properties,
    [PROMISIFIED]: { ...properties[PROMISIFIED], value: promisified },
  });
  return new Proxy(copy, { apply: callingInstead(original), construct: callingInstead(original, construct) });
}

/** A trap that passes its call to another function, with no frame. `call` takes the proxy's target as a receiver, which is ignored. */
export function callingInstead(other: AnyFunction, goOn: Trap = apply): () => never {
  return Function.prototype.call.bind(goOn.bind(undefined, other as never)) as () => never;
}

import type { AnyFunction } from './warningHooks';

/** The callers of `hook` are those of the watched code. It may not throw. */
export type OnUse = (hook: AnyFunction) => void;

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

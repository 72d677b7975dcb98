import { AGENT_URL } from '../../protocol/channel';
import type { Frame } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import { clip } from '../../protocol/messages';
import { builtin } from '../preload/builtins';
import type { AnyFunction } from '../preload/warningHooks';

export type CallSite = NodeJS.CallSite;
export type { AnyFunction };

interface Realm {
  readonly Error: ErrorConstructor;
  readonly holder: { stack?: unknown };
  readonly toText: (this: unknown) => string;
}

let realm: Realm | undefined;

const hasFrameAbove = new WeakSet<AnyFunction>();

/** For a hook that is called by a trap of ours, which is none of the program's frames. */
export const skipFrameAbove = (hook: AnyFunction): void => void hasFrameAbove.add(hook);

/** The callers of `above`, innermost first. There are none while the program's `prepareStackTrace` runs. */
export function callSites(above: AnyFunction, limit: number = LIMITS.frames): CallSite[] {
  const skipped = hasFrameAbove.has(above) ? 1 : 0;
  const stack = takeStack(above, limit + skipped);
  if (!Array.isArray(stack)) return [];
  return (skipped ? stack.slice(skipped) : stack) as CallSite[];
}

/** Inside a `prepareStackTrace`, V8 calls no other, and gives the stack as text. Undefined anywhere else. */
export function stackInFormatter(above: AnyFunction): string | undefined {
  const stack = takeStack(above, LIMITS.frames);
  return typeof stack === 'string' ? stack : undefined;
}

/**
 * The `Error` of a context of our own takes the stack, so the program's `stackTraceLimit` and
 * `prepareStackTrace` are neither read nor changed, and may be frozen.
 */
function takeStack(above: AnyFunction, limit: number): unknown {
  realm ??= newRealm();
  realm.Error.stackTraceLimit = limit;
  realm.Error.captureStackTrace(realm.holder, above);
  const { stack } = realm.holder;
  // Call sites keep their receivers from being collected.
  realm.holder.stack = undefined;
  return stack;
}

function newRealm(): Realm {
  const options = { filename: AGENT_URL, contextName: 'Node Warnings' };
  const code = '({ Error, holder: {}, toText: Function.prototype.toString })';
  const made = builtin('vm').runInNewContext(code, undefined, options) as Realm;
  made.Error.prepareStackTrace = (_, sites) => sites;
  return made;
}

/** A function's text. The program may have replaced its own `Function.prototype.toString`. */
export const sourceOf = (fn: unknown): string => (realm ??= newRealm()).toText.call(fn);

/** Native functions, `eval` code without a `sourceURL` and the agent itself have no file. */
export function fileOf(site: CallSite): string | undefined {
  const file = site.getScriptNameOrSourceURL();
  return file && file !== AGENT_URL ? file : undefined;
}

export function frameOf(site: CallSite): Frame | undefined {
  const file = fileOf(site);
  const line = site.getLineNumber();
  if (!file || !line) return undefined;
  const name = site.getFunctionName();
  return {
    file: clip(file),
    line,
    column: site.getColumnNumber() ?? 1,
    name: name ? clip(name, 200) : undefined,
  };
}

export const framesOf = (sites: readonly CallSite[]): Frame[] => [...sites].flatMap((s) => frameOf(s) ?? []);

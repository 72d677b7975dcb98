import { AGENT_URL } from '../../protocol/channel';
import type { Frame } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import { clip } from '../../protocol/messages';
import { builtin } from '../preload/builtins';
import type { AnyFunction } from '../preload/warningHooks';

export type CallSite = NodeJS.CallSite;
export type { AnyFunction };

interface Realm {
  readonly Error: Pick<ErrorConstructor, 'stackTraceLimit' | 'prepareStackTrace'> & {
    readonly captureStackTrace: (holder: object, above: AnyFunction) => void;
  };
  readonly Object: new () => { readonly stack?: unknown };
  readonly toText: (this: unknown) => string;
}

let realm: Realm | undefined;

const hasFrameAbove = new WeakSet<AnyFunction>();

/** For a hook that is called by a trap of ours, which is none of the program's frames. */
export const skipFrameAbove = (hook: AnyFunction): void => void hasFrameAbove.add(hook);

/**
 * The callers of `above`, innermost first. There are none while the program's `prepareStackTrace` runs.
 * V8 describes each frame on its way to `above`, so a hot hook calls this through as few functions as it can.
 */
export function callSites(above: AnyFunction, limit: number = LIMITS.frames): CallSite[] {
  const skipped = hasFrameAbove.has(above) ? 1 : 0;
  const { captureStackTrace, holder } = prepareCapture(limit + skipped);
  captureStackTrace(holder, above);
  const { stack } = holder;
  if (!Array.isArray(stack)) return [];
  return (skipped ? stack.slice(skipped) : stack) as CallSite[];
}

/** Inside a `prepareStackTrace`, V8 calls no other, and gives the stack as text. Undefined anywhere else. */
export function stackInFormatter(above: AnyFunction): string | undefined {
  const { captureStackTrace, holder } = prepareCapture(LIMITS.frames);
  captureStackTrace(holder, above);
  return typeof holder.stack === 'string' ? holder.stack : undefined;
}

/**
 * The `Error` of a context of our own takes the stack, so the program's `stackTraceLimit` and
 * `prepareStackTrace` are neither read nor changed, and may be frozen. Each stack has a new holder, as call sites
 * keep their receivers from being collected.
 */
function prepareCapture(limit: number) {
  realm ??= newRealm();
  realm.Error.stackTraceLimit = limit;
  return { captureStackTrace: realm.Error.captureStackTrace, holder: new realm.Object() };
}

function newRealm(): Realm {
  const vm = builtin('vm');
  // Node reads the global `Error` for each stack, which is quicker from an ordinary global. Node 18 has none.
  const { constants } = vm as Partial<typeof vm>;
  const options = { filename: AGENT_URL, contextName: 'Node Warnings' };
  const code = '({ Error, Object, toText: Function.prototype.toString })';
  const made = vm.runInNewContext(code, constants?.DONT_CONTEXTIFY, options) as Realm;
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

// Node loads a built-in module once, and tells of no later `require`. Each goes through `Module.prototype.require`.
import { isInternal } from '../../protocol/frames';
import { builtin } from '../preload/builtins';
import { withArgumentsTapped } from './argumentTaps';
import { callSites, fileOf, type AnyFunction, type CallSite } from './callSites';
import type { Guard } from './guard';
import { isBuiltinLoaded, whenBuiltinLoads } from './loads';
import { replaceFunction } from './properties';
import { hasTailCalls } from './tailCall';

type Listener = (request: unknown, hook: AnyFunction) => void;

const listeners: Listener[] = [];
const prototype = () => builtin('module').prototype as { readonly require: unknown };
/** What the tap was put in front of, and what Node had there. With either in place, no call reaches the tap. */
const untapped = new Set<unknown>();
let isTapped = false;

/** A frame of ours would be in the stack of all that a file loads, which also changes whether Node warns. */
export const canSeeLaterRequires = hasTailCalls;

export const isRequireTapLost = (): boolean => isTapped && untapped.has(prototype().require);

/** Sees each `require` of these built-in modules after the one that loads it. Until one has loaded, nothing is changed. */
export function onLaterRequire(
  names: readonly string[],
  listener: (name: string, sites: CallSite[]) => void,
  guard: Guard,
): void {
  const nameOf = new Map<unknown, string>(
    names.flatMap((name) => [[name, name] as const, [`node:${name}`, name]]),
  );
  listeners.push((request, hook) => {
    const name = nameOf.get(request);
    if (name !== undefined) guard(() => isBuiltinLoaded(name) && listener(name, callersOf(hook)));
  });
  if (!isTapped) untapped.add(prototype().require);
  for (const name of names) whenBuiltinLoads(name, tapRequire);
}

/** Past Node's own `require`. */
function callersOf(hook: AnyFunction): CallSite[] {
  const sites = callSites(hook);
  return sites.slice(sites.findIndex((site) => !isInternal(fileOf(site) ?? 'node:')));
}

function tapRequire(): void {
  if (isTapped || !canSeeLaterRequires()) return;
  isTapped = true;
  const owner = prototype();
  const original = owner.require;
  untapped.add(original);
  // V8 names this method's frame after the property that holds it, and looks for that up the prototype chain.
  const above = Object.create(Object.getPrototypeOf(owner) as object) as object;
  Reflect.setPrototypeOf(owner, Object.assign(above, { require: original }));
  replaceFunction(owner, 'require', (require) =>
    withArgumentsTapped(require, ([request], hook) => listeners.forEach((each) => each(request, hook))),
  );
}

import { isInternal } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import { isNodeDeprecation } from '../../protocol/messages';
import type { Notice, WarningText } from '../../protocol/records';
import { withArgumentsTapped } from '../observe/argumentTaps';
import { fileOf, type CallSite } from '../observe/callSites';
import type { Guard } from '../observe/guard';
import { whenBuiltinLoads } from '../observe/loads';
import { calledIn, isDeprecateWrapper, type Occurrence } from '../observe/occurrence';
import { replaceFunction } from '../observe/properties';
import { NODE_MAJOR } from '../observe/quietCallers';
import { hasTailCalls } from '../observe/tailCall';
import { builtin, exportsOf } from '../preload/builtins';
import type { OnUse } from '../preload/taps';
import type { Recorder } from '../record/recorder';
import type { Counter } from '../record/tallies';
import { BufferCalls } from './bufferCalls';
import { CallCounter } from './callCounter';
import { DeprecatedFunctions } from './deprecatedFunctions';
import { DeprecatedModules } from './deprecatedModules';
import {
  BUFFER,
  INNER_HOOKS,
  isReader,
  MODULE_PARENT,
  tapModuleParent,
  WRAPPED,
  type InnerHook,
  type Wrapped,
} from './handWritten';

/** Sees the callers of a deprecation after the one that Node reports, with no inspector. */
export class Callers {
  private readonly host: {
    readonly recorder: Recorder;
    readonly guard: Guard;
    budget: number;
    whenCut?: Notice;
  };
  private readonly functions: DeprecatedFunctions;
  /** Who sees the functions of `util.deprecate`. They have one watcher, or calls would count twice. */
  private functionsWatcher: 'hook' | 'breakpoint' | undefined;
  private modules: DeprecatedModules | undefined;
  private buffers: BufferCalls | undefined;
  private mayWrap = false;
  /** By code, for Node's hand-written deprecations. */
  private readonly hooks = new Map<string | undefined, CallCounter>();
  /** The codes of async functions. A frame of ours would stay in the stack of the error that one rejects with. */
  private readonly needTailCalls = new Set<string | undefined>();
  private readonly firstTexts = new Map<string | undefined, WarningText>();

  constructor(recorder: Recorder, guard: Guard) {
    this.host = { recorder, guard, budget: LIMITS.laterCalls };
    this.functions = new DeprecatedFunctions(this.host);
  }

  /** For the command, before the program runs: adds all that needs a wrapper, or a look at the loaded files. */
  startEarly(): void {
    this.mayWrap = true;
    this.host.budget = LIMITS.laterCallsInCommand;
    this.host.whenCut = 'deprecatedCallsCut';
    this.buffers = new BufferCalls(this.host);
    this.functions.wrapDeprecate();
    this.modules = new DeprecatedModules(this.host);
    WRAPPED.forEach((row) => this.wrap(row));
    const calls = new CallCounter(this.host);
    if (tapModuleParent(this.afterFirst(MODULE_PARENT, calls, 'module', 'parent')))
      this.hooks.set(MODULE_PARENT, calls);
  }

  /** Whether only a wrapper or a breakpoint would see all later callers. A breakpoint slows the program, so it is the last resort. */
  needsBreakpoint(occurrence: Occurrence): boolean {
    const { type, code } = occurrence;
    if (this.mayWrap || type !== 'DeprecationWarning') return false;
    if (!isDeprecateWrapper(occurrence)) return code === BUFFER;
    // A package may give one code to several functions, and Node names only the first.
    const maySharePackagesCode = code !== undefined && !isNodeDeprecation(code);
    if (NODE_MAJOR < 20 || maySharePackagesCode || !isRunByDeprecate(occurrence))
      this.functionsWatcher ??= 'breakpoint';
    return this.functionsWatcher === 'breakpoint';
  }

  /** Returns whether later callers will be seen. */
  watch(occurrence: Occurrence, counter: Counter): boolean {
    const { type, code, message } = occurrence;
    if (this.modules?.covers(code)) return this.modules.seesRequires;
    if (!this.firstTexts.has(code)) {
      this.firstTexts.set(code, { type, code, message });
      const inner = INNER_HOOKS.get(code);
      if (inner) this.hookInner(inner, occurrence);
    }
    const calls = this.hooks.get(code);
    calls?.counters.add(counter);
    if (calls) return !calls.isOver && (!this.needTailCalls.has(code) || hasTailCalls());
    const isWatched = isRunByDeprecate(occurrence) && this.functions.watch(occurrence, counter);
    if (isWatched) this.functionsWatcher = 'hook';
    return isWatched;
  }

  /** Whether Node's own warning is one that has been recorded already, with a better place. */
  hasRecorded(occurrence: Occurrence): boolean {
    return this.modules?.hasRecorded(occurrence) ?? false;
  }

  finish(): void {
    this.functions.finish();
    this.modules?.finish();
    this.buffers?.finish();
  }

  stop(): void {
    this.functions.stop();
    this.hooks.forEach((calls) => calls.stop());
  }

  private hookInner(inner: InnerHook, first: Occurrence): void {
    const { type, code, message } = first;
    const calls = new CallCounter(this.host);
    const buffers = code === BUFFER ? this.buffers : undefined;
    // The call that has just warned is still running, and comes by next unless it fails.
    let running: string | undefined = placeOfCaller(first.sites);
    const describe = (sites: CallSite[]) => {
      if (!isReader(inner, sites[0]) || inner.isQuiet(sites)) return 'innocent';
      const isFirst = running === placeOfCaller(sites);
      running = undefined;
      buffers?.saw(sites);
      return isFirst ? undefined : { type, code, message, sites };
    };
    const onUse: OnUse = (hook) => calls.see(hook, describe);
    buffers?.saw(first.sites);
    buffers?.start(calls, onUse);
    const undo = inner.install?.(onUse);
    if (undo) calls.undos.push(undo);
    if (undo ?? buffers) this.hooks.set(code, calls);
  }

  private wrap(row: Wrapped): void {
    const calls = new CallCounter(this.host);
    const isWanted = () => this.firstTexts.has(row.code);
    const warns = (args: readonly unknown[]) => {
      try {
        return row.warns(args);
      } catch {
        // A proxy of the program's has thrown, and is about to do so for Node.
        return false;
      }
    };
    for (const [module, names] of Object.entries(row.functions)) {
      whenBuiltinLoads(module, () => {
        for (const name of names) {
          const onUse = this.afterFirst(row.code, calls, module, name);
          const isTapped = replaceFunction(exportsOf(module), name, (original) => {
            const isAsync = builtin('util').types.isAsyncFunction(original);
            if (isAsync) this.needTailCalls.add(row.code);
            const mayTap = () => isWanted() && (!isAsync || hasTailCalls());
            return withArgumentsTapped(original, (args, hook) => warns(args) && onUse(hook), mayTap);
          });
          if (isTapped) this.hooks.set(row.code, calls);
        }
      });
    }
  }

  /** Until Node has warned, the call that we see is the one that it is about to report. */
  private afterFirst(code: string, calls: CallCounter, module: string, name: string): OnUse {
    return (hook) => {
      const text = this.firstTexts.get(code);
      if (!text) return;
      calls.see(hook, (sites) =>
        isYarnsLoader(sites[0]) ? 'innocent' : { ...text, sites, trimmed: calledIn(module, name) },
      );
    };
  }
}

function placeOfCaller(sites: readonly CallSite[]): string {
  const caller = sites.find((site) => !isInternal(fileOf(site) ?? 'node:'));
  return `${caller && fileOf(caller)}:${caller?.getPosition()}`;
}

/** It reads `module.parent` for each `require`, which is no doing of the line that requires. */
const isYarnsLoader = (site: CallSite | undefined) => /[\\/]\.pnp\.c?js$/.test(site?.getFileName() ?? '');

/** Node's `deprecateInstantiation` and `pendingDeprecate` warn from the same file, but read no switch. */
function isRunByDeprecate(occurrence: Occurrence): boolean {
  const READS_NO_SWITCH = ['DEP0077', 'DEP0144', 'DEP0184', 'DEP0185', 'DEP0201'];
  return isDeprecateWrapper(occurrence) && !READS_NO_SWITCH.includes(occurrence.code ?? '');
}

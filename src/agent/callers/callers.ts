import { LIMITS } from '../../protocol/limits';
import { isNodeDeprecation } from '../../protocol/messages';
import type { WarningText } from '../../protocol/records';
import type { CallSite } from '../observe/callSites';
import type { Guard } from '../observe/guard';
import { whenBuiltinLoads } from '../observe/loads';
import { calledIn, isDeprecateWrapper, type Occurrence } from '../observe/occurrence';
import { NODE_MAJOR } from '../observe/quietCallers';
import { wrapCalls, type OnUse } from '../observe/wrappers';
import { exportsOf } from '../preload/builtins';
import type { Recorder } from '../record/recorder';
import type { Counter } from '../record/tallies';
import { CallCounter } from './callCounter';
import { DeprecatedFunctions } from './deprecatedFunctions';
import { DeprecatedModules } from './deprecatedModules';
import {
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
  private readonly host: { readonly recorder: Recorder; readonly guard: Guard; budget: number };
  private readonly functions: DeprecatedFunctions;
  /** Who sees the functions of `util.deprecate`. They have one watcher, or calls would count twice. */
  private functionsWatcher: 'hook' | 'breakpoint' | undefined;
  private modules: DeprecatedModules | undefined;
  private mayWrap = false;
  /** By code, for Node's hand-written deprecations. */
  private readonly hooks = new Map<string | undefined, CallCounter>();
  private readonly firstTexts = new Map<string | undefined, WarningText>();

  constructor(recorder: Recorder, guard: Guard) {
    this.host = { recorder, guard, budget: LIMITS.laterCalls };
    this.functions = new DeprecatedFunctions(this.host);
  }

  /** For the command, before the program runs: adds all that needs a wrapper, or a look at the loaded files. */
  startEarly(): void {
    this.mayWrap = true;
    this.host.budget = LIMITS.laterCallsInCommand;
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
    if (!isDeprecateWrapper(occurrence)) return INNER_HOOKS.get(code)?.isWrapper === true;
    // A package may give one code to several functions, and Node names only the first.
    const maySharePackagesCode = code !== undefined && !isNodeDeprecation(code);
    if (NODE_MAJOR < 20 || maySharePackagesCode || !isRunByDeprecate(occurrence))
      this.functionsWatcher ??= 'breakpoint';
    return this.functionsWatcher === 'breakpoint';
  }

  /** Returns whether later callers will be seen. */
  watch(occurrence: Occurrence, counter: Counter): boolean {
    const { type, code, message } = occurrence;
    if (this.modules?.covers(code)) return true;
    if (!this.firstTexts.has(code)) {
      this.firstTexts.set(code, { type, code, message });
      const inner = INNER_HOOKS.get(code);
      if (inner && (this.mayWrap || !inner.isWrapper)) this.hookInner(inner, { type, code, message });
    }
    const calls = this.hooks.get(code);
    calls?.counters.add(counter);
    if (calls) return !calls.isOver;
    const isWatched = isRunByDeprecate(occurrence) && this.functions.watch(occurrence, counter);
    if (isWatched) this.functionsWatcher = 'hook';
    return isWatched;
  }

  /** Whether Node's own warning is one that has been recorded already, with a better place. */
  hasRecorded(occurrence: Occurrence): boolean {
    return this.modules?.hasRecorded(occurrence) ?? false;
  }

  finish(): void {
    this.functions.settle();
  }

  stop(): void {
    this.functions.stop();
    this.hooks.forEach((calls) => calls.stop());
  }

  private hookInner(inner: InnerHook, text: WarningText): void {
    const calls = new CallCounter(this.host);
    // The call that has just warned is still running, and comes by next.
    let isFirst = true;
    const describe = (sites: CallSite[]) => {
      if (!isReader(inner, sites[0]) || inner.isQuiet(sites)) return 'innocent';
      if (!isFirst) return { ...text, sites };
      isFirst = false;
      return undefined;
    };
    const undos = inner.install((hook) => calls.see(hook, describe));
    calls.undos.push(...undos.filter((undo) => undo !== undefined));
    if (undos.every(Boolean)) this.hooks.set(text.code, calls);
  }

  private wrap(row: Wrapped): void {
    const calls = new CallCounter(this.host);
    const warns = (args: readonly unknown[]) => {
      try {
        return this.firstTexts.has(row.code) && row.warns(args);
      } catch {
        // A getter of the program's has thrown, and is about to do so for Node.
        return false;
      }
    };
    for (const [module, names] of Object.entries(row.functions)) {
      whenBuiltinLoads(module, () => {
        for (const name of names) {
          const onUse = this.afterFirst(row.code, calls, module, name);
          if (wrapCalls(exportsOf(module), name, (args, hook) => warns(args) && onUse(hook)))
            this.hooks.set(row.code, calls);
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

/** It reads `module.parent` for each `require`, which is no doing of the line that requires. */
const isYarnsLoader = (site: CallSite | undefined) => /[\\/]\.pnp\.c?js$/.test(site?.getFileName() ?? '');

/** Node's `deprecateInstantiation` and `pendingDeprecate` warn from the same file, but read no switch. */
function isRunByDeprecate(occurrence: Occurrence): boolean {
  const READS_NO_SWITCH = ['DEP0077', 'DEP0144', 'DEP0184', 'DEP0185', 'DEP0201'];
  return isDeprecateWrapper(occurrence) && !READS_NO_SWITCH.includes(occurrence.code ?? '');
}

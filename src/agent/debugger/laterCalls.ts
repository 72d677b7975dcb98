import type { Debugger } from 'node:inspector';
import type { WarningText } from '../../protocol/records';
import { callSites, fileOf, framesOf, type AnyFunction } from '../observe/callSites';
import { areDeprecationsOff } from '../observe/deprecationSwitch';
import type { Guard } from '../observe/guard';
import type { Occurrence } from '../observe/occurrence';
import { isQuietAboutBuffer } from '../observe/quietCallers';
import { now } from '../preload/builtins';
import type { Recorder } from '../record/recorder';
import type { Counter } from '../record/tallies';
import { inspector, sharedWithV8, SHARED_WITH_V8 } from './session';

/** The time that watching may cost a thread, and the share of it that one function may take. */
const BUDGET_MS = 90;
const FUNCTION_BUDGET_MS = 60;
/** What V8 spends on a hit before the condition runs, which cannot be timed from inside it. */
const HIT_MS = 0.45;

type SetWarned = Occurrence['setWarned'];

const BUFFER = 'DEP0005';
/** Node's "already warned" flag, in the scope of `Buffer`. */
const BUFFER_ARGUMENTS = 'bufferWarningAlreadyEmitted, (value) => { bufferWarningAlreadyEmitted = value; }';

/**
 * Everything wrapped by `util.deprecate`, Node's own `util._extend` and its like included, runs one inner
 * function. The condition is evaluated in its scope, and passes on a call that Node will keep quiet about.
 */
const WRAPPERS = 'wrappers';
const WRAPPER_ARGUMENTS = `(warned || codesWarned?.has(code)) && { message: msg, code, fn: deprecated },
  !useEmitSync && ((value) => { warned = value; if (code) codesWarned[value ? 'add' : 'delete'](code); })`;

interface Call {
  readonly message: unknown;
  readonly code?: string;
  readonly fn?: AnyFunction;
}

interface Watch {
  breakpointId: string | undefined;
  spent: number;
  readonly text: WarningText;
  readonly counters: Set<Counter>;
}

/**
 * Sees the calls of a deprecated function after the one that Node reports, where the hooks of `callers`
 * cannot. It replaces no function: a breakpoint's condition takes note of the call and returns false.
 */
export class LaterCalls {
  private readonly watches = new Map<string, Watch>();
  private spent = 0;

  constructor(
    private readonly recorder: Recorder,
    private readonly guard: Guard,
  ) {}

  /** Returns whether later calls will be seen. */
  watch(occurrence: Occurrence, counter: Counter): boolean {
    const { type, code, message } = occurrence;
    const name = code === BUFFER ? BUFFER : WRAPPERS;
    let watch = this.watches.get(name);
    if (!watch) {
      watch = { breakpointId: undefined, spent: 0, text: { type, code, message }, counters: new Set() };
      this.watches.set(name, watch);
      if (this.spent < BUDGET_MS) watch.breakpointId = this.setBreakpoint(name, occurrence);
    }
    if (watch.breakpointId) watch.counters.add(counter);
    return watch.breakpointId !== undefined;
  }

  get hasBreakpoints(): boolean {
    return [...this.watches.values()].some(({ breakpointId }) => breakpointId);
  }

  stopAll(): void {
    this.watches.forEach((watch) => this.stop(watch));
  }

  private setBreakpoint(name: string, { ctor }: Occurrence) {
    // Breakpoints need the debugger that listing the scripts enables.
    inspector().scripts();
    const hit = (call: Call | false, setWarned: SetWarned | false) => {
      this.guard(() => this.hit(name, call, setWarned || undefined, hit));
    };
    sharedWithV8[name] = Object.assign(hit, { failed: () => this.guard(() => this.stopAll()) });
    const args = name === BUFFER ? BUFFER_ARGUMENTS : WRAPPER_ARGUMENTS;
    const breakpoint = inspector().post<Debugger.SetBreakpointReturnType>(
      'Debugger.setBreakpointOnFunctionCall',
      {
        objectId:
          name === BUFFER ? inspector().idOf(Buffer) : inspector().captured(ctor, 'emitDeprecationWarning'),
        // A Node whose variables have other names ends the watch, so that its counts are not taken as exact.
        condition: `try { ${SHARED_WITH_V8}.${name}(${args}); } catch { ${SHARED_WITH_V8}.${name}.failed(); } false`,
      },
    );
    inspector().release();
    return breakpoint?.breakpointId;
  }

  private hit(name: string, call: Call | false, setWarned: SetWarned, hook: AnyFunction): void {
    const watch = this.watches.get(name);
    if (!watch?.breakpointId) return;
    const started = now();
    const occurrence = call && !areDeprecationsOff() ? occurrenceOf(name, watch.text, call, hook) : undefined;
    if (occurrence) this.recorder.record({ ...occurrence, setWarned, isUnreported: true });

    // The time of a wait for the editor's answer is not the cost of watching.
    const cost = HIT_MS + Math.min(now() - started, 5);
    watch.spent += cost;
    this.spent += cost;
    if (this.spent > BUDGET_MS) this.stopAll();
    else if (watch.spent > FUNCTION_BUDGET_MS) this.stop(watch);
  }

  private stop(watch: Watch): void {
    if (!watch.breakpointId) return;
    inspector().post('Debugger.removeBreakpoint', { breakpointId: watch.breakpointId });
    watch.breakpointId = undefined;
    for (const counter of watch.counters) this.recorder.tallies.setHiddenCallers(counter, 'budget');
    watch.counters.clear();
  }
}

function occurrenceOf(
  name: string,
  first: WarningText,
  call: Call,
  hook: AnyFunction,
): Occurrence | undefined {
  if (name === BUFFER) {
    const sites = callSites(hook).filter((site) => fileOf(site));
    return isQuietAboutBuffer(sites) ? undefined : { ...first, sites };
  }
  const { message, code, fn } = call;
  if (code === 'ExperimentalWarning') return undefined;
  const trimmed = () => framesOf(callSites(hook, 3));
  const sites = callSites(fn ?? hook);
  return {
    type: 'DeprecationWarning',
    code,
    message: String(message),
    sites,
    ctor: fn,
    trimmed,
  };
}

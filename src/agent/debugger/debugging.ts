import type { Debugger } from 'node:inspector';
import { LAST_RECORDS } from '../../protocol/channel';
import type { Frame } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import type { Guard } from '../observe/guard';
import type { Occurrence } from '../observe/occurrence';
import { builtin, clearInterval, setInterval } from '../preload/builtins';
import type { CompiledScript, DebuggerHelp } from '../record/debuggerHelp';
import { pathOf } from '../record/diskScripts';
import type { Outbox } from '../record/outbox';
import type { Recorder } from '../record/recorder';
import type { EditorLink } from '../record/recordFolder';
import type { Counter } from '../record/tallies';
import { placeOfFunction } from './functionPlaces';
import { LaterCalls } from './laterCalls';
import { PauseGate, pauseInCall, pauseNow } from './pause';
import { closeInspector, inspector, openInspector } from './session';

/** How often to look whether the user's debugger is still there. It can go without a word. */
export const LEASE_MS = 2000;
/** js-debug cuts a console message at 10,000 characters. */
const CONSOLE_BYTES = 6000;

/** The agent's use of the inspector. It lasts as long as the user debugs this thread. */
export class Debugging implements DebuggerHelp {
  isOver = false;
  private readonly gate: PauseGate;
  private readonly laterCalls: LaterCalls;
  private readonly lease: NodeJS.Timeout;

  constructor(link: EditorLink, outbox: Outbox, recorder: Recorder, guard: Guard) {
    this.gate = new PauseGate(link, outbox);
    this.laterCalls = new LaterCalls(recorder, guard);
    this.lease = setInterval(() => guard(() => this.renew(link)), LEASE_MS).unref();
  }

  private renew(link: EditorLink): void {
    if (!link.isDebugged()) this.end();
    else if (!this.laterCalls.hasBreakpoints) openInspector()?.disableIfIdle();
  }

  rest(): void {
    if (!this.laterCalls.hasBreakpoints) openInspector()?.disableAfterSingleNeed();
  }

  get mayPause(): boolean {
    return this.gate.isOn;
  }

  end(): void {
    this.isOver = true;
    clearInterval(this.lease);
    this.laterCalls.stopAll();
    closeInspector();
  }

  compiledScript(file: string, hash: string | undefined): CompiledScript | undefined {
    const path = pathOf(file);
    const parsed = inspector()
      .scripts()
      .filter((script) => (hash ? script.hash === hash : pathOf(script.url) === path))
      .at(-1);
    if (!parsed) return undefined;
    const { scriptId, startLine, startColumn } = parsed;
    const source = inspector().post<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', {
      scriptId,
    })?.scriptSource;
    return source === undefined || source.length > LIMITS.fileBytes
      ? undefined
      : { source, startLine, startColumn };
  }

  scriptNames(): string[] {
    return inspector()
      .scripts()
      .map(({ url }) => url);
  }

  placeOfFunction(fn: unknown): Frame | undefined {
    return placeOfFunction(fn);
  }

  asyncStacks(): Frame[][] {
    return inspector().asyncStacks();
  }

  watchLaterCalls(occurrence: Occurrence, counter: Counter): boolean {
    return this.laterCalls.watch(occurrence, counter);
  }

  pauseIfWanted(counter: Counter, { message, setWarned }: Occurrence): void {
    if (!this.gate.shouldPause(counter)) return;
    if (setWarned) pauseInCall(message, setWarned);
    else pauseNow();
  }
}

/** At exit nobody can drain any more, so what still waits goes to the debugger's console alone. This opens no session. */
export function handOverToDebugger(outbox: Outbox): void {
  const { console } = builtin('inspector') as unknown as { console: { debug(text: string): void } };
  while (!outbox.isEmpty) console.debug(LAST_RECORDS + outbox.drain(CONSOLE_BYTES));
}

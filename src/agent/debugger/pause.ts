import type { Occurrence } from '../observe/occurrence';
import { apply, builtin, now, queueMicrotask } from '../preload/builtins';
import type { Outbox } from '../record/outbox';
import type { EditorLink } from '../record/recordFolder';
import type { Counter } from '../record/tallies';

/** An editor that does not answer in this time is not asked again until its rules change. */
const PATIENCE_MS = 3000;

/** Asks the editor whether to pause. Only it can tell, as a mute may depend on the package or the file. */
export class PauseGate {
  /** As of the last occurrence that was asked about. */
  isOn = false;
  private readonly refused = new WeakMap<Counter, number>();
  private unanswered = 0;
  private tickets = 0;

  constructor(
    private readonly link: EditorLink,
    private readonly outbox: Outbox,
  ) {}

  shouldPause(counter: Counter): boolean {
    const { pause: rules } = this.link.control;
    this.isOn = rules > 0;
    if (!rules || rules === this.unanswered || rules === this.refused.get(counter)) return false;

    const ticket = `${this.outbox.name}-${++this.tickets}`;
    this.outbox.add({ kind: 'ask', id: counter.id, ticket });
    this.outbox.flush();
    const bell = new Int32Array(new SharedArrayBuffer(4));
    for (const deadline = now() + PATIENCE_MS; now() < deadline; Atomics.wait(bell, 0, 0, 2)) {
      const verdict = this.link.verdict(ticket);
      if (verdict === 'go') this.refused.set(counter, rules);
      if (verdict) return verdict === 'pause';
    }
    this.unanswered = rules;
    return false;
  }
}

let statement: (() => void) | undefined;

/** V8 ignores `debugger` in the agent, which is skipped. A `.cdp` script is not, yet js-debug never opens one. */
export function pauseNow(): void {
  statement ??= builtin('vm').compileFunction('debugger', [], {
    filename: 'node-warnings.cdp',
  }) as () => void;
  statement();
}

/**
 * Nothing can pause inside a breakpoint's condition. So Node is made to warn once more, into a stand-in
 * that pauses instead of emitting, and that is gone before any code of the program's runs.
 */
export function pauseInCall(message: string, setWarned: NonNullable<Occurrence['setWarned']>): void {
  const current = Reflect.get(process, 'emitWarning') as (...args: unknown[]) => unknown;
  const restore = () => {
    if (process.emitWarning === standIn) Reflect.set(process, 'emitWarning', current);
  };
  function standIn(this: unknown, ...args: unknown[]): void {
    restore();
    if (args[0] === message) pauseNow();
    else apply(current, this, args);
  }
  if (!Reflect.set(process, 'emitWarning', standIn)) return;
  setWarned(false);
  queueMicrotask(() => {
    restore();
    setWarned(true);
  });
}

import { LIMITS } from '../../protocol/limits';
import { PROMPT_REPEATS, type Tally } from '../../protocol/records';
import type { Guard } from '../observe/guard';
import type { RepeatCounter } from '../observe/repeat';
import { now, setTimeout } from '../preload/builtins';
import type { Outbox } from './outbox';

const BATCH_MS = 100;
/** A flood that never yields to the timer takes the whole way, and so looks at the clock, after this many repeats. */
const UNTIMED_REPEATS = 256;

/** Counts the occurrences of one message on one stack. */
export interface Counter {
  readonly id: number;
  readonly message: string;
  count: number;
  varied?: boolean;
  atLeast?: boolean;
  hiddenCallers?: Tally['hiddenCallers'];
  growth?: Tally['growth'];
}

/** Writes the counts of repeated warnings, without a write for each repeat of a flood. */
export class Tallies {
  private readonly changed = new Set<Counter>();
  private bytes = 0;
  private writtenAt = 0;
  private scheduled = false;
  private isBatchOpen = false;

  constructor(
    private readonly outbox: Outbox,
    private readonly guard: Guard,
    private readonly onLate: () => void,
  ) {}

  update(counter: Counter): void {
    this.changed.add(counter);
    // Listeners of `exit` run after the last batch.
    if ((process as { _exiting?: boolean })._exiting) this.write();
    else if (this.bytes > LIMITS.countBytesPerProcess) this.onLate();
    else if (counter.count <= PROMPT_REPEATS || now() - this.writtenAt > BATCH_MS) this.write();
    else if (!this.isBatchOpen) this.openBatch();
  }

  /** Says whether, and why, the warning may have callers that were not seen. */
  setHiddenCallers(counter: Counter, cause: Tally['hiddenCallers']): void {
    if (counter.hiddenCallers === cause) return;
    counter.hiddenCallers = cause;
    counter.atLeast = cause !== undefined;
    this.changed.add(counter);
    this.write();
  }

  /** Its callers are all known, but their calls are no longer counted. */
  setAtLeast(counter: Counter): void {
    if (counter.atLeast) return;
    counter.atLeast = true;
    this.changed.add(counter);
    this.write();
  }

  /** While a counter waits for its batch, adding to it is all that a repeat needs. */
  repeatsOf(counter: Counter, depth: number): RepeatCounter | undefined {
    if (!this.changed.has(counter)) return undefined;
    return {
      depth,
      hasRoom: () => counter.count % UNTIMED_REPEATS !== 0 && this.changed.has(counter),
      add: () => counter.count++,
    };
  }

  write(): void {
    for (const { id, count, varied, atLeast, hiddenCallers, growth } of this.changed) {
      this.bytes += this.outbox.add({ kind: 'count', id, count, varied, atLeast, hiddenCallers, growth });
    }
    this.changed.clear();
    this.isBatchOpen = false;
    this.writtenAt = now();
    this.outbox.flush();
  }

  /** If the thread is killed before the batch is written, its reader then knows that counts are short. */
  private openBatch(): void {
    this.isBatchOpen = true;
    this.bytes += this.outbox.add({ kind: 'batch' });
    this.outbox.flush();
    if (!this.scheduled) this.schedule();
  }

  private schedule(): void {
    this.scheduled = true;
    setTimeout(() => {
      this.scheduled = false;
      this.guard(() => this.write());
    }, BATCH_MS).unref();
  }
}

import { builtin, nextTick } from '../preload/builtins';
import type { CallSite } from './callSites';

/** From this many warnings on, a stack for each delivery would be most of what the agent costs. */
const FLOOD = 100;

/** Node delivers each `emitWarning` as an event a tick later. This tells those from events that are news. */
export class Deliveries {
  private total = 0;
  private waiting = 0;
  /** Warnings about Node's own flags are queued before any preload runs, and so are delivered first. */
  private earlier: 'unmarked' | 'marked' | 'delivered' = 'unmarked';
  private latest = { isQueued: false };
  /** The async ids of the next tick that is known to deliver a warning, and of the last that did. */
  private announced = -1;
  private delivered = -1;
  private currentId: (() => number) | undefined;

  beforeQueueing(): void {
    if (this.earlier === 'unmarked') {
      this.earlier = 'marked';
      nextTick(() => (this.earlier = 'delivered'));
    } else if (this.total >= FLOOD) {
      this.currentId ??= builtin('async_hooks').executionAsyncId;
      nextTick(this.announce, (this.latest = { isQueued: false }));
    }
  }

  queued(): void {
    this.latest.isQueued = true;
    this.total++;
    this.waiting++;
  }

  /** In a flood, this knows a delivery with no look at the stack. */
  isAnnounced(): boolean {
    if (this.currentId?.() !== this.announced) return false;
    [this.delivered, this.announced] = [this.announced, -1];
    this.waiting--;
    return true;
  }

  isKnown(callers: readonly CallSite[]): boolean {
    if (this.earlier !== 'delivered' || !isQueuedDelivery(callers)) return false;
    // A wrapper of `emit` has looked at the listeners first.
    if (this.currentId?.() === this.delivered) return true;
    if (this.waiting <= 0) return false;
    this.waiting--;
    return true;
  }

  /** Runs in the tick that was queued just before Node's, whose async id is therefore the next. */
  private readonly announce = ({ isQueued }: { isQueued: boolean }): void => {
    if (isQueued && this.currentId) this.announced = this.currentId() + 1;
  };
}

/** Whether Node is delivering what `emitWarning` queued, rather than someone emitting directly. */
function isQueuedDelivery(callers: readonly CallSite[]): boolean {
  for (let i = 1; i < callers.length; i++) {
    const site = callers[i] as CallSite;
    const file = site.getFileName();
    if (file === 'node:events') return false;
    if (file === 'node:internal/process/warning') return site.getFunctionName() === 'doEmitWarning';
  }
  return false;
}

import { nextTick } from './preload/builtins';
import type { CallSite } from './callSites';

/** Node delivers each `emitWarning` as an event a tick later. This tells those from events that are news. */
export class Deliveries {
  private waiting = 0;
  /** Warnings about Node's own flags are queued before any preload runs, and so are delivered first. */
  private earlier: 'unmarked' | 'marked' | 'delivered' = 'unmarked';

  beforeQueueing(): void {
    if (this.earlier !== 'unmarked') return;
    this.earlier = 'marked';
    nextTick(() => (this.earlier = 'delivered'));
  }

  queued(): void {
    this.waiting++;
  }

  isKnown(callers: readonly CallSite[]): boolean {
    const known = this.earlier === 'delivered' && this.waiting > 0 && isQueuedDelivery(callers);
    if (known) this.waiting--;
    return known;
  }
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

import type { Growth } from '../../protocol/listeners';
import { LIMITS } from '../../protocol/limits';
import type { Guard } from '../observe/guard';
import { listenerCount, type Excess, type Subject } from '../observe/listeners';
import { clearInterval, nextTick, setInterval } from '../preload/builtins';
import type { Counter, Tallies } from './tallies';

const LOOK_MS = 500;
const STEADY_LOOKS = 2;

interface Watched extends Omit<Subject, 'emitter'> {
  readonly emitter: WeakRef<object>;
}

/** The emitters that have raised one warning. */
interface Watch {
  emitters: Watched[];
  peak: number;
  hasUnwatched: boolean;
  /** How many looks in a row have found the count as it was. */
  sameLooks: number;
}

/** Node warns once for an emitter. This keeps looking at it, but keeps neither it nor the process alive. */
export class ListenerGrowth {
  private readonly watches = new Map<Counter, Watch>();
  private readonly fresh = new Map<Counter, Watched[]>();
  private watched = 0;
  private hasFinished = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly tallies: Tallies,
    private readonly guard: Guard,
  ) {}

  watch(counter: Counter, { emitter, event, targetKey, listeners }: Excess): void {
    const peak = Math.max(listeners.length, counter.growth?.peak ?? 0);
    const watch = this.watches.get(counter) ?? { emitters: [], peak, hasUnwatched: false, sameLooks: 0 };
    this.watches.set(counter, watch);
    this.timer ??= withoutContext(setInterval(this.lookSafely, LOOK_MS).unref());
    if (this.watched >= LIMITS.watchedEmitters) {
      watch.hasUnwatched = true;
      return;
    }
    const watched = { emitter: new WeakRef(emitter), event, targetKey };
    watch.emitters.push(watched);
    this.watched++;

    // The loop that went over the limit has ended by the next tick, and the timer may never run.
    if (this.fresh.size === 0) nextTick(this.lookAtFresh);
    const fresh = this.fresh.get(counter) ?? [];
    this.fresh.set(counter, fresh);
    fresh.push(watched);
  }

  /** It is called again as the `once` listeners of `exit` come off, which is no fall. */
  finish(): void {
    if (!this.hasFinished) this.look();
    this.hasFinished = true;
  }

  /** Counts the listeners of all emitters, and forgets those that have been collected. */
  private look(): void {
    this.watched = 0;
    for (const [counter, watch] of this.watches) {
      watch.emitters = watch.emitters.filter(({ emitter }) => emitter.deref());
      this.watched += watch.emitters.length;
      watch.sameLooks++;
      this.report(counter, watch, mostListeners(watch.emitters));
      if (watch.emitters.length === 0 && !watch.hasUnwatched) this.watches.delete(counter);
    }
    if (this.watched === 0) this.stop();
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private readonly lookSafely = () => this.guard(() => this.look());

  /** A look at all emitters for each new one would take quadratic time. */
  private readonly lookAtFresh = () =>
    this.guard(() => {
      for (const [counter, emitters] of this.fresh) {
        const watch = this.watches.get(counter);
        if (watch) this.report(counter, watch, Math.max(mostListeners(emitters), counter.growth?.left ?? 0));
      }
      this.fresh.clear();
    });

  private report(counter: Counter, watch: Watch, left: number): void {
    const peak = (watch.peak = Math.max(watch.peak, left));
    const known = counter.growth;
    if (known?.left !== left) watch.sameLooks = 0;
    const isSteady = watch.sameLooks >= STEADY_LOOKS || undefined;
    const growth: Growth = watch.hasUnwatched
      ? { peak }
      : { peak, left, isCollected: watch.emitters.length === 0 || undefined, isSteady };
    const fields = ['peak', 'left', 'isCollected', 'isSteady'] as const;
    if (fields.every((field) => known?.[field] === growth[field])) return;
    counter.growth = growth;
    this.tallies.update(counter);
  }
}

function mostListeners(emitters: readonly Watched[]): number {
  return emitters.reduce((most, { emitter: weak, event, targetKey }) => {
    const emitter = weak.deref();
    return emitter ? Math.max(most, listenerCount({ emitter, event, targetKey })) : most;
  }, 0);
}

/** A timer holds the stores of the AsyncLocalStorage that it was set in, and such a store may hold the emitter. */
function withoutContext(timer: NodeJS.Timeout): NodeJS.Timeout {
  for (const key of Object.getOwnPropertySymbols(timer)) {
    if (key.description === 'kResourceStore' || key.description === 'kAsyncContextFrame')
      Reflect.set(timer, key, undefined);
  }
  return timer;
}

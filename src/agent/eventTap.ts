import { callSites, type AnyFunction, type CallSite } from './callSites';

type Listener = (this: unknown, value: unknown) => void;
type Events = Record<string | symbol, unknown>;

export interface EventReaders {
  /** `emit` is about to deliver the event. Returns a listener to run first, for this delivery alone. */
  emitting(event: 'warning' | 'deprecation', callers: readonly CallSite[]): Listener | undefined;
  /** depd asks whether `deprecation` has listeners just before it prints. */
  countingDeprecationListeners(): void;
  exiting(): void;
}

/** Deep enough to see past a few libraries that wrap `process.emit`. */
const READER_DEPTH = 8;

const isEventsFunction = (site: CallSite | undefined, name: RegExp) =>
  site?.getFileName() === 'node:events' && name.test(site.getFunctionName() ?? '');

/**
 * Sees the events of `process` without being a listener, which the program could count or remove, and
 * without wrapping `process.emit`, which would put a frame into the stack of every listener. The table
 * of listeners is replaced by a proxy that shows one listener more to `emit` alone.
 */
export class EventTap {
  private table: Events | undefined;
  private proxy: Events | undefined;

  constructor(
    private readonly readers: EventReaders,
    private readonly guard: <T>(work: () => T) => T | undefined,
  ) {}

  /** Safe to repeat, as is needed after `process.removeAllListeners()` has made a new table. */
  install(): void {
    const owner = process as unknown as { _events?: Events };
    if (owner._events === this.proxy || !owner._events) return;

    const get = (table: Events, event: string | symbol): unknown => {
      const listeners = table[event];
      if (event === 'exit') this.guard(() => this.readers.exiting());
      if (event !== 'warning' && event !== 'deprecation') return listeners;
      const first = this.guard(() => this.read(event, get));
      return first ? [first].concat((listeners as Listener[] | undefined) ?? []) : listeners;
    };
    this.table = owner._events;
    this.proxy = owner._events = new Proxy(this.table, { get });
  }

  remove(): void {
    const owner = process as unknown as { _events?: Events };
    if (owner._events === this.proxy) owner._events = this.table;
  }

  private read(event: 'warning' | 'deprecation', trap: AnyFunction): Listener | undefined {
    const callers = callSites(trap, READER_DEPTH);
    if (isEventsFunction(callers[0], /emit$/)) return this.readers.emitting(event, callers);
    if (event === 'deprecation' && isEventsFunction(callers[0], /listenerCount|listeners$/)) {
      this.readers.countingDeprecationListeners();
    }
    return undefined;
  }
}

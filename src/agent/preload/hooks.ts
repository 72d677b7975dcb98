import { hookEmitWarning } from './emitWarningHook';

export type AnyFunction = (...args: never[]) => unknown;
export type Listener = (this: unknown, value: unknown) => void;
export type WatchedEvent = 'warning' | 'deprecation';

/** None of these may throw. */
export interface Observer {
  beforeCall(): void;
  /** Node has accepted the arguments of `emitWarning`. */
  called(args: unknown[], wrapper: AnyFunction): void;
  /** The caller of `trap` wants the event's listeners. Returns one to put first, for that caller alone. */
  reading(event: WatchedEvent, trap: AnyFunction): Listener | undefined;
  exiting(): void;
}

type Events = Record<string | symbol, unknown>;
const emitter = process as unknown as { _events?: Events; _exiting?: boolean };

/** The two places where the agent touches `process`. */
export class Hooks {
  private table: Events | undefined;
  private proxy: Events | undefined;
  private unwrap: (() => void) | undefined;

  constructor(private readonly observer: (isNeeded: boolean) => Observer | undefined) {}

  install(): void {
    this.tapEvents();
    this.unwrap ??= hookEmitWarning(
      () => this.observer(true)?.beforeCall(),
      (args, wrapper) => this.observer(true)?.called(args, wrapper),
    );
  }

  remove(): void {
    this.unwrap?.();
    this.unwrap = undefined;
    if (this.proxy && emitter._events === this.proxy) emitter._events = this.table;
  }

  /**
   * Sees the events of `process` without being a listener, which the program could count or remove, and
   * without wrapping `process.emit`, which would put a frame into the stack of every listener. Safe to
   * repeat, as is needed after `process.removeAllListeners()` has made a new table.
   */
  tapEvents(): void {
    if (emitter._events === this.proxy || !emitter._events) return;
    const get = (table: Events, event: string | symbol): unknown => {
      const listeners = table[event];
      if (event === 'exit' && emitter._exiting) this.observer(process.noDeprecation === true)?.exiting();
      if (event !== 'warning' && event !== 'deprecation') return listeners;
      const first = this.observer(true)?.reading(event, get);
      return first ? [first].concat((listeners as Listener[] | undefined) ?? []) : listeners;
    };
    this.table = emitter._events;
    this.proxy = emitter._events = new Proxy(this.table, { get });
  }
}

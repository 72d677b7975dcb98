import { tappedTables as tables } from './builtins';
import { hookEmitWarning } from './emitWarningHook';

export type AnyFunction = (...args: never[]) => unknown;
export type EventListener = (this: unknown, value: unknown) => void;
export type WatchedEvent = 'warning' | 'deprecation' | 'uncaughtExceptionMonitor';

/** None of these may throw. */
export interface HookListener {
  beforeCall(): void;
  /** Node has accepted the arguments of `emitWarning`. */
  called(args: unknown[], wrapper: AnyFunction): void;
  /** The caller of `trap` wants the event's listeners. Returns one to put first, for that caller alone. */
  reading(event: WatchedEvent, trap: AnyFunction): EventListener | undefined;
  /** The event loop has run dry, and Node has set the exit code of an unsettled top-level await. */
  unsettled(trap: AnyFunction): void;
  /** Somebody wants the listeners of `unhandledRejection`, as Node does when there is one. */
  rejected(trap: AnyFunction): void;
  exiting(): void;
}

/** Loads the rest of the agent only if it `isNeeded`. */
type FindListener = (isNeeded: boolean) => HookListener | undefined;

export type Unhook = () => void;

const UNSETTLED_EXIT_CODE = 13;

type Events = Record<string | symbol, unknown>;
const emitter = process as unknown as { _events?: Events; _exiting?: boolean };

const setEvents = (owner: object, value: unknown) =>
  Reflect.defineProperty(owner, '_events', { value, writable: true, enumerable: true, configurable: true });

/** Hooks the two places where the agent sees warnings: `process.emitWarning`, and the events of `process`. */
export function hookWarnings(listener: FindListener): Unhook[] {
  return [
    tapEvents(listener),
    hookEmitWarning(
      () => listener(true)?.beforeCall(),
      (args, wrapper) => listener(true)?.called(args, wrapper),
    ),
  ];
}

/**
 * Sees the events of `process` without being a listener, which the program could count or remove, and
 * without wrapping `process.emit`, which would put a frame into the stack of every listener.
 */
function tapEvents(listener: FindListener): Unhook {
  let hadNoExitCode = false;
  let isAddingListener = false;
  function readListeners(events: Events, event: string | symbol): unknown {
    const listeners = events[event];
    // Many programs add such a listener as they start, and that must not load the rest of the agent.
    if (event === 'unhandledRejection') listener(!isAddingListener)?.rejected(readListeners);
    isAddingListener = event === 'newListener';
    if (event === 'beforeExit') hadNoExitCode = process.exitCode === undefined;
    if (event === 'exit' && emitter._exiting) {
      if (hadNoExitCode && process.exitCode === UNSETTLED_EXIT_CODE) listener(true)?.unsettled(readListeners);
      hadNoExitCode = false;
      listener(process.noDeprecation === true)?.exiting();
    }
    if (event !== 'warning' && event !== 'deprecation' && event !== 'uncaughtExceptionMonitor')
      return listeners;
    const first = listener(true)?.reading(event, readListeners);
    return first ? [first].concat((listeners as EventListener[] | undefined) ?? []) : listeners;
  }
  function tapped(table: Events | undefined): Events | undefined {
    if (!table || tables.has(table)) return table;
    const proxy = new Proxy(table, { get: readListeners });
    tables.set(proxy, table);
    return proxy;
  }
  let current = tapped(emitter._events);
  Reflect.defineProperty(process, '_events', {
    get: () => current,
    // `process.removeAllListeners()` makes a new table.
    set(this: object, table: Events | undefined) {
      if (this === process) current = tapped(table);
      else setEvents(this, table);
    },
  });
  // Jest gives each test a copy of `process`, with the same prototype and a table of its own.
  const prototype = Object.getPrototypeOf(process) as object;
  Reflect.defineProperty(prototype, '_events', {
    configurable: true,
    get: () => undefined,
    set(this: object, table: Events | undefined) {
      setEvents(this, tapped(table));
    },
  });
  return () => {
    Reflect.deleteProperty(prototype, '_events');
    setEvents(process, current && tables.get(current));
  };
}

import type { AnyFunction, EventListener, HookListener, WatchedEvent } from '../preload/warningHooks';
import { callSites, type CallSite } from './callSites';
import { Deliveries } from './deliveries';
import { depdOccurrence } from './depd';
import { eventOccurrence, isObject, stackOfCall, trimPointOf } from './emissions';
import { FileHandles } from './fileHandles';
import type { Guard } from './guard';
import type { Occurrence, OccurrenceSink } from './occurrence';
import { readNextStderrWrite } from './stderrHook';
import { textOfArguments, textOfError } from './warningText';

/** Deep enough to see past a few libraries that wrap `process.emit`. */
const READER_DEPTH = 8;

export interface ObserverHost {
  readonly guard: Guard;
  /** Undefined when no run is listening. */
  sink(): OccurrenceSink | undefined;
  exiting(): void;
}

const isEventsFunction = (site: CallSite | undefined, name: RegExp) =>
  site?.getFileName() === 'node:events' && name.test(site.getFunctionName() ?? '');

/** Turns what the hooks see into occurrences, one for each warning. */
export class Observer implements HookListener {
  readonly fileHandles = new FileHandles();
  private deliveries = new Deliveries();

  constructor(private readonly host: ObserverHost) {}

  beforeCall(): void {
    this.host.guard(() => this.deliveries.beforeQueueing());
  }

  called(args: unknown[], wrapper: AnyFunction): void {
    this.host.guard(() => {
      const sink = this.host.sink();
      if (!sink) return;
      const [warning] = args;
      const text: Omit<Occurrence, 'sites'> = isObject(warning)
        ? textOfError(warning, this.fault)
        : textOfArguments(args, this.fault);
      const isDeprecation = text.type === 'DeprecationWarning';
      if (isDeprecation && process.noDeprecation) {
        sink.notice('deprecationsOff');
        return;
      }
      if (!isDeprecation || !process.throwDeprecation) this.deliveries.queued();

      const { ctor, errorStack } = text;
      if (!errorStack && sink.recordRepeat(text, (depth) => callSites(trimPointOf(ctor), depth))) return;
      sink.record({ ...text, ...stackOfCall(ctor, wrapper), opened: this.fileHandles.openingOf(text) });
    });
  }

  reading(event: WatchedEvent, trap: AnyFunction): EventListener | undefined {
    if (event === 'warning' && this.deliveries.isAnnounced()) return undefined;
    return this.host.guard(() => {
      if (!this.host.sink()) return undefined;
      const callers = callSites(trap, READER_DEPTH);
      if (isEventsFunction(callers[0], /emit$/)) {
        const listener = (value: unknown): void =>
          this.record(() => eventOccurrence(event, value, listener, this.fault));
        return event === 'warning' && this.deliveries.isKnown(callers) ? undefined : listener;
      }
      // depd asks whether `deprecation` has listeners just before it prints.
      const mayBeDepd = event === 'deprecation' && isEventsFunction(callers[0], /listenerCount|listeners$/);
      if (mayBeDepd && !process.noDeprecation) {
        readNextStderrWrite((text, wrapper) => this.record(() => depdOccurrence(text, wrapper)));
      }
      return undefined;
    });
  }

  exiting(): void {
    this.noteFlags();
    this.host.guard(() => this.host.exiting());
  }

  noteFlags(): void {
    if (process.noDeprecation) this.host.guard(() => this.host.sink()?.notice('deprecationsOff'));
  }

  /** The hooks are gone, so what they had counted no longer holds. */
  reset(): void {
    this.fileHandles.remove();
    this.deliveries = new Deliveries();
  }

  private record(observe: () => Occurrence | undefined): void {
    this.host.guard(() => {
      const occurrence = observe();
      if (occurrence) this.host.sink()?.record(occurrence);
    });
  }

  private readonly fault = (cause: string) => this.host.sink()?.fault(cause);
}

import { UNSETTLED_AWAIT } from '../../protocol/messages';
import type { AnyFunction, EventListener, HookListener, WatchedEvent } from '../preload/warningHooks';
import { callSites, type CallSite } from './callSites';
import { crashOccurrence } from './crashes';
import { Deliveries } from './deliveries';
import { areDeprecationsOff, mayTurnDeprecationsOn } from './deprecationSwitch';
import { depdOccurrence } from './depd';
import { eventOccurrence, isObject, stackInMessage, stackOfCall, trimPointOf } from './emissions';
import { FileHandles } from './fileHandles';
import type { Guard } from './guard';
import { LateHandlers } from './lateHandlers';
import { excessOf } from './listeners';
import type { Occurrence, OccurrenceSink } from './occurrence';
import { Repeat } from './repeat';
import { SilentDepd } from './silentDepd';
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

const ignore = () => undefined;

const isEventsFunction = (site: CallSite | undefined, name: RegExp) =>
  site?.getFileName() === 'node:events' && name.test(site.getFunctionName() ?? '');

/** Turns what the hooks see into occurrences, one for each warning. */
export class Observer implements HookListener {
  readonly fileHandles = new FileHandles();
  private readonly lateHandlers = new LateHandlers();
  private deliveries = new Deliveries();
  private repeat: Repeat | undefined;
  private readonly depd: SilentDepd;
  private readonly wereOffFromStart = areDeprecationsOff() && !mayTurnDeprecationsOn();

  constructor(private readonly host: ObserverHost) {
    this.depd = new SilentDepd(host.guard, () => host.sink()?.notice('depdOff'));
  }

  beforeCall(): void {
    try {
      this.deliveries.beforeQueueing();
    } catch {
      // The stack is full, and Node's own call is about to fail too.
    }
  }

  called(args: unknown[], wrapper: AnyFunction): void {
    const [warning] = args;
    try {
      if (typeof warning === 'string' && this.repeat && !areDeprecationsOff() && !process.throwDeprecation) {
        const text = textOfArguments(args, ignore);
        if (this.repeat.count(text, trimPointOf(text.ctor))) {
          this.deliveries.queued();
          return;
        }
      }
    } catch {
      // The whole way reports the fault.
    }
    this.host.guard(() => this.recordCall(args, wrapper));
  }

  reading(event: WatchedEvent, trap: AnyFunction): EventListener | undefined {
    if (event === 'warning' && this.deliveries.isAnnounced()) return undefined;
    return this.host.guard(() => {
      if (!this.host.sink()) return undefined;
      const callers = callSites(trap, READER_DEPTH);
      if (isEventsFunction(callers[0], /emit$/)) {
        if (event === 'uncaughtExceptionMonitor')
          return (error: unknown) => this.record(() => crashOccurrence(error));
        if (event === 'deprecation') this.depd.spoke();
        const listener = (value: unknown): void =>
          this.record(() => eventOccurrence(event, value, listener, this.fault));
        return event === 'warning' && this.deliveries.isKnown(callers) ? undefined : listener;
      }
      // depd asks whether `deprecation` has listeners just before it prints.
      const mayBeDepd = event === 'deprecation' && isEventsFunction(callers[0], /listenerCount|listeners$/);
      if (mayBeDepd && !areDeprecationsOff()) {
        this.depd.asked(callers);
        readNextStderrWrite((text, wrapper) => this.record(() => this.printedByDepd(text, wrapper)));
      }
      return undefined;
    });
  }

  unsettled(trap: AnyFunction): void {
    this.record(() => {
      const isExplicitExit = callSites(trap).some(
        (site) => site.getFileName() === 'node:internal/process/per_thread',
      );
      return isExplicitExit ? undefined : { type: 'Warning', message: UNSETTLED_AWAIT, sites: [] };
    });
  }

  rejected(trap: AnyFunction): void {
    const { guard } = this.host;
    guard(() => isEventsFunction(callSites(trap, 1)[0], /emit$/) && this.lateHandlers.watch(guard));
  }

  exiting(): void {
    this.noteFlags();
    this.host.guard(() => this.depd.settle());
    this.host.guard(() => this.host.exiting());
  }

  noteFlags(): void {
    if (areDeprecationsOff()) this.host.guard(() => this.host.sink()?.notice('deprecationsOff'));
  }

  /** The hooks are gone, so what they had counted no longer holds. */
  reset(): void {
    this.fileHandles.remove();
    this.lateHandlers.remove();
    this.deliveries = new Deliveries();
    this.repeat = undefined;
  }

  private recordCall(args: unknown[], wrapper: AnyFunction): void {
    this.repeat = undefined;
    const sink = this.host.sink();
    if (!sink) return;
    const [warning] = args;
    const text: Omit<Occurrence, 'sites'> = isObject(warning)
      ? textOfError(warning, this.fault)
      : textOfArguments(args, this.fault);
    const isDeprecation = text.type === 'DeprecationWarning';
    if (isDeprecation && areDeprecationsOff()) {
      if (!this.wereOffFromStart) sink.notice('deprecationSilenced');
      return;
    }
    if (!isDeprecation || !process.throwDeprecation) this.deliveries.queued();

    const stack = {
      ...stackOfCall(text.ctor, wrapper),
      ...stackInMessage(text),
      rejection: this.lateHandlers.rejectionOf(text.type),
    };
    const excess = isObject(warning) ? excessOf(warning, stack.sites) : undefined;
    const counter = sink.record({ ...text, ...stack, excess, opened: this.fileHandles.openingOf(text) });
    const { type, code, message } = text;
    const isToldBySites = !isObject(warning) && !stack.errorStack;
    if (counter && isToldBySites) this.repeat = new Repeat({ type, code, message }, stack.sites, counter);
  }

  private printedByDepd(text: string, wrapper: AnyFunction): Occurrence | undefined {
    const occurrence = depdOccurrence(text, wrapper);
    if (occurrence) this.depd.spoke();
    return occurrence;
  }

  private record(observe: () => Occurrence | undefined): void {
    this.host.guard(() => {
      const occurrence = observe();
      if (occurrence) this.host.sink()?.record(occurrence);
    });
  }

  private readonly fault = (cause: string) => this.host.sink()?.fault(cause);
}

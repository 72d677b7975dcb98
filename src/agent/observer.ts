import { causeOf } from '../protocol/messages';
import { callSites, type CallSite } from './callSites';
import type { Capture } from './capture';
import { Deliveries } from './deliveries';
import { FileHandles } from './fileHandles';
import type { AnyFunction, Hooks, Listener, Observer, WatchedEvent } from './preload/hooks';
import { readNextStderrWrite } from './stderrHook';

/** Deep enough to see past a few libraries that wrap `process.emit`. */
const READER_DEPTH = 8;

export interface CaptureSource {
  /** Starts capture if need be. Undefined when no run is listening. */
  capture(): Capture | undefined;
  started(): Capture | undefined;
}

const isEventsFunction = (site: CallSite | undefined, name: RegExp) =>
  site?.getFileName() === 'node:events' && name.test(site.getFunctionName() ?? '');

/** Passes on what the hooks see, once for each warning. */
export class HookObserver implements Observer {
  readonly fileHandles = new FileHandles();
  deliveries = new Deliveries();
  private busy = false;

  constructor(
    private readonly hooks: Hooks,
    private readonly source: CaptureSource,
  ) {}

  /** No fault of ours reaches the program, and nothing that we cause is recorded. */
  readonly guard = <T>(work: () => T): T | undefined => {
    if (this.busy) return undefined;
    this.busy = true;
    try {
      return work();
    } catch (error) {
      try {
        this.source.capture()?.recorder.fault(causeOf(error));
      } catch {
        // There is nobody left to tell.
      }
      return undefined;
    } finally {
      this.busy = false;
    }
  };

  beforeCall(): void {
    this.guard(() => this.deliveries.beforeQueueing());
  }

  called(args: unknown[], wrapper: AnyFunction): void {
    this.guard(() => {
      this.hooks.tapEvents();
      if (this.source.capture()?.emissions.called(args, wrapper, this.fileHandles)) this.deliveries.queued();
    });
  }

  reading(event: WatchedEvent, trap: AnyFunction): Listener | undefined {
    return this.guard(() => {
      const capture = this.source.capture();
      if (!capture) return undefined;
      // This runs for every repeat of a flood, and is nearly always Node's own delivery.
      if (event === 'warning' && this.deliveries.isKnown(callSites(trap, 2))) return undefined;
      const callers = callSites(trap, READER_DEPTH);
      if (isEventsFunction(callers[0], /emit$/)) {
        const listener = (value: unknown): void =>
          this.guard(() => capture.emissions.emitted(event, value, listener));
        return event === 'warning' && this.deliveries.isKnown(callers) ? undefined : listener;
      }
      // depd asks whether `deprecation` has listeners just before it prints.
      if (
        event === 'deprecation' &&
        !process.noDeprecation &&
        isEventsFunction(callers[0], /listenerCount|listeners$/)
      ) {
        readNextStderrWrite((text, wrapper) => this.guard(() => capture.emissions.wrote(text, wrapper)));
      }
      return undefined;
    });
  }

  noteFlags(): void {
    if (process.noDeprecation) this.guard(() => this.source.capture()?.recorder.notice('deprecationsOff'));
  }

  exiting(): void {
    this.noteFlags();
    this.guard(() => this.source.started()?.exit());
  }
}

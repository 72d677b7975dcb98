import { causeOf } from '../protocol/messages';
import { callSites, framesOf, type AnyFunction, type CallSite } from './callSites';
import type { Capture } from './capture';
import { Deliveries } from './deliveries';
import { depdEventOccurrence, depdOccurrence, readNextStderrWrite } from './depdHook';
import { hookEmitWarning } from './emitWarningHook';
import { callersOfEmit, EventTap } from './eventTap';
import { FileHandles } from './fileHandles';
import { textOfArguments, textOfError, type Occurrence } from './occurrence';

export interface HookTarget {
  /** Starts capture if need be. Undefined when no run is listening. */
  capture(): Capture | undefined;
  started(): Capture | undefined;
}

/** Every way in which a warning is raised, each turned into an occurrence. */
export class Hooks {
  private readonly fileHandles = new FileHandles();
  private readonly undo: (() => void)[] = [];
  private readonly tap: EventTap;
  private busy = false;
  private deliveries = new Deliveries();

  constructor(private readonly target: HookTarget) {
    this.tap = new EventTap(
      {
        emitting: (event, callers) => this.emitting(event, callers),
        countingDeprecationListeners: () => this.expectDepd(),
        exiting: () => this.exiting(),
      },
      this.guard,
    );
  }

  /** No fault of ours reaches the program, and nothing that we cause is recorded. */
  readonly guard = <T>(work: () => T): T | undefined => {
    if (this.busy) return undefined;
    this.busy = true;
    try {
      return work();
    } catch (error) {
      try {
        this.fault(causeOf(error));
      } catch {
        // There is nobody left to tell.
      }
      return undefined;
    } finally {
      this.busy = false;
    }
  };

  /** Loading `fs/promises` is too dear for every start-up, and nothing beside a debugger's own. */
  install(underDebugger: boolean): void {
    if (this.undo.length > 0) return;
    this.deliveries = new Deliveries();
    this.tap.install();
    this.undo.push(
      () => this.tap.remove(),
      hookEmitWarning(
        () => this.deliveries.beforeQueueing(),
        (args, wrapper) => this.guard(() => this.accepted(args, wrapper)),
      ),
    );
    if (underDebugger) this.undo.push(this.fileHandles.install(this.guard));
  }

  remove(): void {
    this.undo.splice(0).forEach((undo) => undo());
  }

  private readonly fault = (cause: string) => this.target.capture()?.recorder.fault(cause);

  private accepted(args: unknown[], wrapper: AnyFunction): void {
    const capture = this.target.capture();
    if (!capture) return;
    this.tap.install();

    const [warning] = args;
    const text = isObject(warning) ? textOfError(warning, this.fault) : textOfArguments(args, this.fault);
    if (text.type === 'DeprecationWarning' && process.noDeprecation) {
      capture.recorder.notice('deprecationsOff');
      return;
    }
    if (text.type !== 'DeprecationWarning' || !process.throwDeprecation) this.deliveries.queued();

    // Like Node, leave out the frames of whoever has wrapped `process.emitWarning` after us.
    const { ctor } = text;
    let sites = callSites(ctor ?? Reflect.get(process, 'emitWarning'));
    if (sites.length === 0) sites = callSites(wrapper);
    const trimmed = ctor && (() => framesAbove(sites, callSites(wrapper)));
    capture.occurred({ ...text, sites, trimmed, opened: this.fileHandles.openingOf(text) });
  }

  private emitting(event: string, callers: readonly CallSite[]) {
    if (event === 'warning' && this.deliveries.isKnown(callers)) return undefined;
    const listener = (value: unknown) => {
      this.guard(() => {
        const sites = callersOfEmit(callSites(listener));
        const occurrence =
          event === 'warning'
            ? this.directWarning(value, sites)
            : isObject(value) && depdEventOccurrence(value, sites, this.fault);
        if (occurrence) this.target.capture()?.occurred(occurrence);
      });
    };
    return this.target.capture() && listener;
  }

  private directWarning(value: unknown, sites: readonly CallSite[]): Occurrence | undefined {
    if (typeof value === 'string') return { type: 'Warning', message: value, sites };
    const text = isObject(value) ? textOfError(value, this.fault) : undefined;
    return !text || (text.type === 'DeprecationWarning' && process.noDeprecation)
      ? undefined
      : { ...text, sites };
  }

  private expectDepd(): void {
    if (process.noDeprecation || !this.target.capture()) return;
    readNextStderrWrite((text, wrapper) =>
      this.guard(() => {
        const occurrence = depdOccurrence(text, wrapper);
        if (occurrence) this.target.capture()?.occurred(occurrence);
      }),
    );
  }

  private exiting(): void {
    if (process.noDeprecation) this.target.capture()?.recorder.notice('deprecationsOff');
    if ((process as { _exiting?: boolean })._exiting) this.target.started()?.exit();
  }
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function framesAbove(kept: readonly CallSite[], all: readonly CallSite[]) {
  const [first] = kept;
  const end = all.findIndex(
    (site) => site.getPosition() === first?.getPosition() && site.getFileName() === first.getFileName(),
  );
  return framesOf(all.slice(0, Math.max(0, end)));
}

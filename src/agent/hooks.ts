import { causeOf } from '../protocol/messages';
import type { AnyFunction, CallSite } from './callSites';
import type { Capture } from './capture';
import { Deliveries } from './deliveries';
import { hookEmitWarning } from './emitWarningHook';
import { EventTap } from './eventTap';
import { FileHandles } from './fileHandles';
import { readNextStderrWrite } from './stderrHook';

export interface HookTarget {
  /** Starts capture if need be. Undefined when no run is listening. */
  capture(): Capture | undefined;
  started(): Capture | undefined;
}

/** Watches every way in which a warning is raised. This is all that a program with no warnings pays for. */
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
        this.target.capture()?.recorder.fault(causeOf(error));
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

  private accepted(args: unknown[], wrapper: AnyFunction): void {
    this.tap.install();
    if (this.target.capture()?.emissions.called(args, wrapper, this.fileHandles)) this.deliveries.queued();
  }

  private emitting(event: 'warning' | 'deprecation', callers: readonly CallSite[]) {
    const capture =
      event === 'warning' && this.deliveries.isKnown(callers) ? undefined : this.target.capture();
    const listener = (value: unknown): void =>
      this.guard(() => capture?.emissions.emitted(event, value, listener));
    return capture && listener;
  }

  private expectDepd(): void {
    const capture = process.noDeprecation ? undefined : this.target.capture();
    if (capture)
      readNextStderrWrite((text, wrapper) => this.guard(() => capture.emissions.wrote(text, wrapper)));
  }

  private exiting(): void {
    if (process.noDeprecation) this.target.capture()?.recorder.notice('deprecationsOff');
    if ((process as { _exiting?: boolean })._exiting) this.target.started()?.exit();
  }
}

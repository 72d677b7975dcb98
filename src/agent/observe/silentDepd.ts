import { queueMicrotask } from '../preload/builtins';
import type { CallSite } from './callSites';
import type { Guard } from './guard';

/**
 * Finds out that depd has been switched off, as NO_DEPRECATION does. It asks for listeners at each deprecated call,
 * and then speaks, unless it has spoken of that place before.
 */
export class SilentDepd {
  private readonly spokenOf = new Set<string>();
  private awaited: string | undefined;

  constructor(
    private readonly guard: Guard,
    private readonly onSilenced: () => void,
  ) {}

  /** `callers` start at the function of Node's that was asked. */
  asked(callers: readonly CallSite[]): void {
    this.settle();
    // Beyond depd's `log` comes the function that it has made, and then whoever called that.
    const log = callers.findIndex((site) => site.getFunctionName() === 'log');
    const caller = log < 0 ? undefined : callers[log + 2];
    if (caller) this.awaited = `${caller.getFileName()}:${caller.getPosition()}`;
    // A minifier has taken the names, or it is not depd.
    else if (process.env.NO_DEPRECATION) this.onSilenced();
    if (caller) queueMicrotask(() => this.guard(() => this.settle()));
  }

  spoke(): void {
    if (this.awaited !== undefined) this.spokenOf.add(this.awaited);
  }

  settle(): void {
    const { awaited } = this;
    this.awaited = undefined;
    if (awaited !== undefined && !this.spokenOf.has(awaited)) this.onSilenced();
  }
}

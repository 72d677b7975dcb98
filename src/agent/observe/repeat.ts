import type { WarningText } from '../../protocol/records';
import { callSites, type AnyFunction, type CallSite } from './callSites';

/** Where a repeat is counted. It may not throw, use the disk or run a regular expression. */
export interface RepeatCounter {
  /** How many frames decide that a call is at the same site. With none, its text alone does. */
  readonly depth: number;
  /** False when the next occurrence has to take the whole way, as its count is due to be written. */
  hasRoom(): boolean;
  add(): void;
}

/**
 * The short way for a flood: the same call of `emitWarning` as the last, known by its text and a
 * few frames. It runs outside the guard, which would cost more than it does.
 */
export class Repeat {
  private readonly files: (string | null)[] = [];
  private readonly positions: number[] = [];

  constructor(
    private readonly text: WarningText,
    sites: readonly CallSite[],
    private readonly counter: RepeatCounter,
  ) {
    for (const site of [...sites].slice(0, counter.depth)) {
      this.files.push(site.getScriptNameOrSourceURL());
      this.positions.push(site.getPosition());
    }
  }

  /** Returns whether the call was a repeat. */
  count({ type, code, message }: WarningText, above: AnyFunction): boolean {
    const { text, counter, files, positions } = this;
    if (!counter.hasRoom() || message !== text.message || type !== text.type || code !== text.code)
      return false;

    const sites = counter.depth > 0 ? callSites(above, counter.depth) : [];
    for (let i = 0; i < counter.depth; i++) {
      const site = sites[i];
      if (site?.getPosition() !== positions[i] || site?.getScriptNameOrSourceURL() !== files[i]) return false;
    }
    counter.add();
    return true;
  }
}

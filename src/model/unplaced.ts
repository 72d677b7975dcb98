// Warnings that a terminal has printed and no agent has recorded. They have no site until their command runs again.
import type { WarningText } from '../protocol/records';
import { gistOf, warningsLike } from './followUp';
import type { Mute } from './mutes';
import type { View } from './view';

const MOST_KEPT = 100;

export interface Unplaced<Terminal> {
  readonly printed: WarningText & { readonly pid?: number };
  readonly command: string;
  readonly terminal: Terminal;
}

export const unplacedId = ({ type, code, message }: WarningText): string =>
  `${type}\n${code}\n${gistOf(message)}`;

export class UnplacedWarnings<Terminal> {
  /** The ones to show, as of the last `update`. */
  shown: readonly Unplaced<Terminal>[] = [];
  /** Whether some were left out, as there were too many. */
  isCut = false;
  private readonly entries = new Map<string, Unplaced<Terminal>>();

  add(entry: Unplaced<Terminal>): void {
    const id = unplacedId(entry.printed);
    if (this.entries.has(id) || this.entries.size < MOST_KEPT) this.entries.set(id, entry);
    else this.isCut = true;
  }

  has(printed: WarningText): boolean {
    return this.entries.has(unplacedId(printed));
  }

  forget(isOver: (entry: Unplaced<Terminal>) => boolean): void {
    for (const [id, entry] of this.entries) if (isOver(entry)) this.entries.delete(id);
    this.isCut &&= this.entries.size > 0;
  }

  /** While records are still being located, a new entry may be one of them, so it waits. */
  update(view: View, mutes: readonly Mute[], isLocating: boolean): void {
    // An agent has recorded all that its process printed, though perhaps in other words.
    const isFromAgent = (pid: number | undefined) =>
      pid !== undefined && view.warnings.some(({ origins }) => origins.some((origin) => origin.pid === pid));
    this.forget(({ printed }) => isFromAgent(printed.pid) || warningsLike(printed, view).length > 0);
    const wereShown = new Set(this.shown.map(({ printed }) => unplacedId(printed)));
    const isMuted = ({ printed }: Unplaced<Terminal>) =>
      mutes.some((mute) => mute.matches({ ...printed, chain: [] }));
    this.shown = [...this.entries]
      .filter(([id, entry]) => !isMuted(entry) && (!isLocating || wereShown.has(id)))
      .map(([, entry]) => entry);
  }
}

import * as path from 'node:path';
import type { Site, Warning } from '../model/warning';
import type { StandingCalls } from '../project/standingCalls';
import type { Accepted } from './file';

/** One variant of a warning of this run. */
export interface Claim {
  readonly warning: Warning;
  readonly entry: Accepted;
}

/** An entry of the baseline, and what is left of it as warnings take their places. */
export class Allowance {
  sites: number;
  readonly calls: string[];
  isUsed = false;
  private readonly unseenCopies = new Map<string, number>();

  /** `seen` gives the sites at which this run raised the entry's warning. */
  constructor(
    readonly entry: Accepted,
    private readonly root: string,
    private readonly standing: StandingCalls,
    private readonly seen: () => readonly Site[],
  ) {
    this.sites = entry.sites ?? Infinity;
    this.calls = [...(entry.calls ?? [])];
  }

  /** The calls that still stand in the file, and did not warn. Another shard may run them, so they keep their places. */
  get idleCalls(): string[] {
    return this.sortedCalls().idle;
  }

  /** The calls that were fixed, edited or moved away. */
  get freedCalls(): string[] {
    return this.sortedCalls().freed;
  }

  /** Which of these calls the claim is, whatever its layout. */
  callOf({ entry, warning: { site } }: Claim, among: readonly string[]): string | undefined {
    const same = among.find((call) => call === entry.calls?.[0]);
    return same ?? among.find((call) => site && this.standing.isAt(call, site));
  }

  take(call: string | undefined): void {
    this.sites--;
    this.isUsed = true;
    if (call !== undefined) this.calls.splice(this.calls.indexOf(call), 1);
  }

  private sortedCalls(): { idle: string[]; freed: string[] } {
    const [idle, freed]: [string[], string[]] = [[], []];
    const listed = new Map<string, number>();
    for (const call of this.calls) {
      const copies = (listed.get(call) ?? 0) + 1;
      listed.set(call, copies);
      (copies <= this.unseenCopiesOf(call) ? idle : freed).push(call);
    }
    return { idle, freed };
  }

  private unseenCopiesOf(call: string): number {
    const { file } = this.entry;
    if (file !== undefined && !this.unseenCopies.has(call))
      this.unseenCopies.set(call, this.standing.count(call, path.resolve(this.root, file), this.seen()));
    return this.unseenCopies.get(call) ?? 0;
  }
}

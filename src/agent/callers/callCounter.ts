import { isInternal } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import type { Notice } from '../../protocol/records';
import { callSites, fileOf, type AnyFunction, type CallSite } from '../observe/callSites';
import { areDeprecationsOff } from '../observe/deprecationSwitch';
import type { Guard } from '../observe/guard';
import type { Occurrence } from '../observe/occurrence';
import type { Undo } from '../observe/properties';
import type { RepeatCounter } from '../observe/repeat';
import type { Recorder } from '../record/recorder';
import type { Counter } from '../record/tallies';

export interface CallersHost {
  readonly recorder: Recorder;
  readonly guard: Guard;
  /** How many calls one hook may look at. It counts calls, not time, so that a gate's verdict is the same on every machine. */
  readonly budget: number;
  /** What the run is told once a hook has had to stop. */
  readonly whenCut?: Notice;
}

/** What a call is, given its stack. `innocent` says that no call from the same place is of interest. */
export type Describe = (sites: CallSite[]) => Occurrence | 'innocent' | undefined;

type Shortcut = Pick<RepeatCounter, 'hasRoom' | 'add'>;

/** A tree of stacks, from the innermost frame outwards. Numbers are quicker to look up than a joined text. */
interface Branch {
  readonly file: string | null;
  readonly callers: Map<number, Branch[]>;
  shortcut?: Shortcut;
}

/** Records the calls that one hook sees, until its budget is spent. Each call has its place checked: none is sampled. */
export class CallCounter {
  isOver = false;
  /** The warnings whose callers depend on this hook. */
  readonly counters = new Set<Counter>();
  readonly undos: Undo[] = [];
  private calls = 0;
  /** They spend none of the budget. But each costs a stack, so they have a limit of their own. */
  private innocents = 0;
  private readonly ignore: Shortcut = { hasRoom: () => true, add: () => this.innocents++ };
  /** The places that have been seen often enough to be known by a few frames. */
  private readonly known: Branch = { file: null, callers: new Map() };
  private depth = 0;

  /** A use of something that Node removes is no deprecation, and matters whether those are on or off. */
  constructor(
    private readonly host: CallersHost,
    private readonly counts: 'deprecations' | 'uses' = 'deprecations',
  ) {}

  /** Never throws. */
  see(hook: AnyFunction, describe: Describe): void {
    if (this.isOver) return;
    const { budget } = this.host;
    const isSpent = ++this.calls - this.innocents > budget;
    if (isSpent || this.innocents > Math.min(budget, LIMITS.innocentCalls)) {
      this.host.guard(() => this.cut());
      return;
    }
    try {
      if (this.depth > 0 && this.tookShortcut(callSites(hook, this.depth))) return;
    } catch {
      // The stack is full. The whole way reports that.
    }
    this.host.guard(() => this.record(hook, describe));
  }

  /** The hook no longer stands where the calls go by. */
  giveUp(cause: string): void {
    this.isOver = true;
    this.host.recorder.hookFailed(cause);
    for (const counter of this.counters) this.host.recorder.tallies.setHiddenCallers(counter, 'once');
  }

  stop(): void {
    this.isOver = true;
    for (const undo of this.undos.splice(0)) undo();
    for (const counter of this.counters) this.host.recorder.tallies.setHiddenCallers(counter, 'budget');
  }

  private cut(): void {
    if (this.host.whenCut) this.host.recorder.notice(this.host.whenCut);
    this.stop();
  }

  /** This runs outside the guard, which would cost more than it does. */
  private tookShortcut(sites: readonly CallSite[]): boolean {
    let branch: Branch | undefined = this.known;
    for (const site of sites) {
      branch = branchAt(branch, site);
      if (!branch) return false;
      if (!branch.shortcut?.hasRoom()) continue;
      if (!this.isSilenced()) branch.shortcut.add();
      return true;
    }
    return false;
  }

  private record(hook: AnyFunction, describe: Describe): void {
    if (this.isSilenced()) return;
    const sites = callSites(hook);
    const found = describe(sites);
    if (found === 'innocent') {
      this.innocents++;
      const caller = sites.findIndex((site) => !isInternal(fileOf(site) ?? 'node:'));
      this.addShortcut(caller < 0 ? sites : sites.slice(0, caller + 1), this.ignore);
    } else if (found) {
      const repeats = this.host.recorder.record({ ...found, isUnreported: this.counts === 'deprecations' });
      const hookFrames = sites.length - found.sites.length;
      if (repeats) this.addShortcut(sites.slice(0, hookFrames + repeats.depth), repeats);
    }
  }

  private isSilenced(): boolean {
    return this.counts === 'deprecations' && areDeprecationsOff();
  }

  private addShortcut(sites: readonly CallSite[], shortcut: Shortcut): void {
    const outermost = sites.reduce(
      (branch, site) => branchAt(branch, site) ?? newBranchAt(branch, site),
      this.known,
    );
    outermost.shortcut = shortcut;
    this.depth = Math.max(this.depth, sites.length);
  }
}

function branchAt({ callers }: Branch, site: CallSite): Branch | undefined {
  const file = site.getScriptNameOrSourceURL();
  return callers.get(site.getPosition())?.find((branch) => branch.file === file);
}

function newBranchAt({ callers }: Branch, site: CallSite): Branch {
  const branch = { file: site.getScriptNameOrSourceURL(), callers: new Map<number, Branch[]>() };
  callers.set(site.getPosition(), [...(callers.get(site.getPosition()) ?? []), branch]);
  return branch;
}

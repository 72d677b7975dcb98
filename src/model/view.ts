import type { Notice } from '../protocol/records';
import type { RunStart } from '../protocol/runs';
import { fullest, leakOfBoth, withFinalBlame } from './leaks';
import type { Mute } from './mutes';
import { placeKey, type Check, type Run } from './run';
import { isSecondHand } from './since';
import type { Sources } from './sources';
import { keysForTwin, keysOfTwin } from './twins';
import { variantSets } from './variants';
import type { Warning } from './warning';

/** All that the editor shows at one moment. */
export interface View {
  readonly warnings: readonly Warning[];
  readonly muted: readonly Warning[];
  /** How many are hidden because their call has been changed or deleted. */
  readonly edited: number;
  readonly notices: ReadonlySet<Notice>;
  /** Of the latest run that was checked for a later Node. */
  readonly check: Check | undefined;
  readonly state: 'idle' | 'running' | 'ended';
  /** A run is complete once it has ended and all its warnings have been located. */
  readonly runs: ReadonlyMap<RunStart, { readonly isComplete: boolean }>;
  /** The files that hold sites, edited ones included, each with the latest text that a site was found in. */
  readonly files: ReadonlyMap<string, object>;
}

/** Follows each entry to its present place, and merges those of several runs that meet there. */
export function viewOf(runs: readonly Run[], sources: Sources, mutes: readonly Mute[]): View {
  const merged = new Map<string, Warning>();
  const ids = new Set<string>();
  const files = new Map<string, object>();
  let edited = 0;

  for (const run of runs) {
    const starts = [run.start];
    for (const entry of run.entries.values()) {
      if (entry.since?.fixedBy) continue;
      if (entry.location.site) files.set(entry.location.site.file, entry.location.site.snapshot);
      const location = sources.follow(entry.location);
      if (!location) {
        edited++;
        continue;
      }
      const key = `${entry.gist}\n${placeKey(location)}`;
      const { type, code, message, detail, count, bounds, varied, isNew, consoleOnly, isUnreported } = entry;
      const other = merged.get(key);
      const id = other?.id ?? (ids.has(entry.id) ? `${entry.id}\n${key}` : entry.id);
      ids.add(id);
      const { rule, site, frames, note, whose, chain, raiser, inside, raisedAt } = location;
      const { blameRule, blameReason, story, cycle } = location;
      const origins = [...entry.origins];
      const warning = {
        id,
        type,
        code,
        message,
        detail,
        count,
        atLeast: bounds.size > 0 || undefined,
        hiddenCallers: [...bounds].find((tally) => tally.hiddenCallers)?.hiddenCallers,
        isUnreported,
        varied,
        isNew,
        consoleOnly,
        origins,
        runs: starts,
        since: entry.since,
        rule,
        site,
        frames,
        note,
        whose,
        chain,
        raiser,
        inside,
        raisedAt,
        breakage: location.breakage,
        story,
        cycle,
        leak: location.leak,
        growth: fullest(entry.growths),
        blameRule,
        blameReason,
      };
      merged.set(key, other ? combine(other, warning) : warning);
    }
  }

  const warnings: Warning[] = [];
  const muted: Warning[] = [];
  for (const warning of withoutOutranked(withTwinsJoined([...merged.values()]).map(withFinalBlame)))
    (mutes.some((mute) => mute.matches(warning)) ? muted : warnings).push(warning);
  const notices = new Set(runs.flatMap((run) => [...run.notices]));
  const state = runs.length === 0 ? 'idle' : runs.every(({ ended }) => ended) ? 'ended' : 'running';
  const progress = new Map(
    runs.map(({ start, ended, unlocated }) => [start, { isComplete: ended && unlocated === 0 }]),
  );
  return {
    warnings: byCause(warnings),
    muted: byCause(muted),
    edited,
    notices,
    check: runs.flatMap(({ check }) => check ?? []).at(-1),
    state,
    runs: progress,
    files,
  };
}

/** Twins from different runs are one warning, at the line that the debugger has found. */
function withTwinsJoined(warnings: readonly Warning[]): readonly Warning[] {
  const started = new Map<string, Warning>();
  for (const warning of warnings)
    if (warning.rule === 'async') keysForTwin(warning).forEach((key) => started.set(key, warning));
  if (started.size === 0) return warnings;

  const joinedAt = new Map(warnings.map((warning) => [warning, warning]));
  for (const warning of warnings) {
    const twin = started.get(keysOfTwin(warning)[0] ?? '');
    if (!twin || twin.runs.some((run) => warning.runs.includes(run))) continue;
    joinedAt.set(twin, combine(joinedAt.get(twin) ?? twin, warning));
    joinedAt.delete(warning);
  }
  return [...joinedAt.values()];
}

/** The same for Node's own warning on a use, and for our error that this use will break. */
export const useKeyOf = (warning: Warning): string => `${warning.code}\n${placeKey(warning)}`;

/** Node's own warning says less than ours that the same use will break. */
function withoutOutranked(warnings: readonly Warning[]): readonly Warning[] {
  const breaking = new Set(warnings.filter(({ breakage }) => breakage).map(useKeyOf));
  return breaking.size === 0
    ? warnings
    : warnings.filter((warning) => warning.breakage !== undefined || !breaking.has(useKeyOf(warning)));
}

/** Makes one warning of the variants of a message. Mutes have been applied, so one for a variant hides just that. */
function byCause(warnings: readonly Warning[]): Warning[] {
  const causes = new Map<string, Warning[]>();
  for (const warning of warnings) {
    const { id, type, code, raisedAt, chain } = warning;
    const key = raisedAt ? [type, code, raisedAt, chain.at(-1)?.folder, placeKey(warning)].join('\n') : id;
    const members = causes.get(key);
    if (members) members.push(warning);
    else causes.set(key, [warning]);
  }
  return [...causes.values()].flatMap((members) =>
    members.length > 1 ? variantSets(members).map(joined) : members,
  );
}

function joined(set: readonly Warning[]): Warning {
  const whole = set.reduce(combine);
  if (set.length === 1) return whole;
  const variants = [...new Set([whole, ...set].map(({ message }) => message))];
  return {
    ...whole,
    variants,
    varied: set.some(({ varied }) => varied),
    origins: [...new Set(whole.origins)],
  };
}

function combine(a: Warning, b: Warning): Warning {
  return {
    ...(isSecondHand(a) ? b : a),
    ...leakOfBoth(a, b),
    id: a.id,
    count: a.count + b.count,
    atLeast: a.atLeast || b.atLeast,
    hiddenCallers: a.hiddenCallers ?? b.hiddenCallers,
    isUnreported: a.isUnreported && b.isUnreported,
    varied: a.varied || b.varied || a.message !== b.message,
    isNew: a.isNew || b.isNew,
    origins: [...a.origins, ...b.origins],
    runs: [...new Set([...a.runs, ...b.runs])],
  };
}

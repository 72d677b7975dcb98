import { deprecationOf } from '../guidance/catalogue';
import { majorOf } from '../protocol/removals';
import type { Origin, Warning } from './warning';

type Raised = Pick<Warning, 'code'> & Partial<Pick<Warning, 'origins' | 'breakage'>>;

/** The major version of Node that removes what a warning is about, if that is later than the one that ran. */
export function removedIn({ code, origins = [], breakage }: Raised): number | undefined {
  if (breakage) return breakage.removedIn;
  const version = deprecationOf(code)?.removed;
  if (version === undefined) return undefined;
  const removed = majorOf(version);
  // A check that covers it has found the use guarded, or the API still there.
  const isAhead = ({ node, target = 0 }: Origin) => !node || Math.max(majorOf(node), target) < removed;
  return origins.length === 0 || origins.some(isAhead) ? removed : undefined;
}

/** The message of a breakage says it already. */
/** Puts first what will break soonest, and keeps the order of the rest. */
export function breakingFirst<T>(items: readonly T[], warningsOf: (item: T) => readonly Warning[]): T[] {
  const NEVER = Number.MAX_SAFE_INTEGER;
  const soonest = (item: T) =>
    warningsOf(item).reduce((least, each) => Math.min(least, removedIn(each) ?? NEVER), NEVER);
  return items
    .map((item) => ({ item, major: soonest(item) }))
    .sort((a, b) => a.major - b.major)
    .map(({ item }) => item);
}

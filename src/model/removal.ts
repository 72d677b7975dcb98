import { deprecationOf } from '../guidance/catalogue';
import type { Warning } from './warning';

type Raised = Pick<Warning, 'code'> & Partial<Pick<Warning, 'origins'>>;

const majorOf = (version: string) => parseInt(version.replace('v', ''), 10);

/** The major version of Node that removes what a warning is about, if that is later than the one that ran. */
export function removedIn({ code, origins = [] }: Raised): number | undefined {
  const removed = deprecationOf(code)?.removed;
  if (removed === undefined) return undefined;
  const isLater =
    origins.length === 0 || origins.some(({ node }) => !node || majorOf(node) < majorOf(removed));
  return isLater ? majorOf(removed) : undefined;
}

export function removalLabel(warning: Raised): string | undefined {
  const major = removedIn(warning);
  return major === undefined ? undefined : `removed in Node ${major}`;
}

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

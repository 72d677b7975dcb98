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

/** `new Buffer()` is the one deprecation that a package raises only with that flag, though it warns elsewhere. */
const QUIET_IN_PACKAGES = 'DEP0005';

/** Whether Node raised it only because of `--pending-deprecation`. */
export function isPendingOnly(warning: Raised & Pick<Warning, 'whose'>): boolean {
  const { code, whose, breakage, origins = [] } = warning;
  const deprecation = deprecationOf(code);
  if (!deprecation || breakage) return false;
  if (code === QUIET_IN_PACKAGES) return whose === 'package';
  const warnsFrom = deprecation.runtime === undefined ? Infinity : majorOf(deprecation.runtime);
  return origins.length > 0 && origins.every(({ node = '' }) => majorOf(node) < warnsFrom);
}

/** The major of the later Node that a check has tried, if only that Node raised the warning. */
export function raisedOnlyOn({ origins = [], breakage }: Raised): number | undefined {
  const isLaterOnly = !breakage && origins.length > 0 && origins.every(({ triedFrom }) => triedFrom);
  return isLaterOnly ? majorOf(origins[0]?.node ?? '') : undefined;
}

type Asked = { readonly pendingDeprecations: boolean };

/** A check turns pending deprecations on for its own ends. This is one of those, and nobody asked for them. */
export function isUnaskedPending(warning: Raised & Pick<Warning, 'whose'>, asked: Asked): boolean {
  const isChecked = warning.origins?.some(({ target }) => target !== undefined) ?? false;
  return isChecked && !asked.pendingDeprecations && isPendingOnly(warning);
}

/** A check lists these, but they fail nothing: the later Node's own warnings, and the pending ones that nobody asked for. */
export function isOnlyForNote(warning: Warning, asked: Asked = { pendingDeprecations: false }): boolean {
  return raisedOnlyOn(warning) !== undefined || isUnaskedPending(warning, asked);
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

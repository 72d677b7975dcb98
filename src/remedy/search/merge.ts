// Reconciles the remedies of several warnings, each of which was searched for by itself.
import type { Remedy } from '../types';

const isAtLeast = (a = '', b = '') => a.localeCompare(b, 'en', { numeric: true }) >= 0;

/** Whether carrying out `a` does all that `b` would. It takes a fix to stay fixed in later releases. */
export function includes(a: Remedy, b: Remedy): boolean {
  if (!a.change || !b.change || a.package !== b.package || !isAtLeast(a.version, b.version)) return false;
  // The same release can come with updates below it, which one of the warnings needs.
  if (a.version === b.version && a.change.actions.length < b.change.actions.length) return false;
  if (a.change.kind === b.change.kind) return a.change.place === b.change.place;
  return a.change.kind === 'upgrade' && b.change.kind === 'update';
}

/** Leaves out each remedy that another includes. Of equal ones, the first stays. */
export function withoutIncluded(remedies: readonly Remedy[]): Remedy[] {
  const isNeedless = (remedy: Remedy, index: number) =>
    remedies.some(
      (other, at) => at !== index && includes(other, remedy) && (at < index || !includes(remedy, other)),
    );
  return remedies.filter((remedy, index) => !isNeedless(remedy, index));
}

export interface PackageRemedy<T> {
  readonly remedy: Remedy;
  /** The warnings that it is for. */
  readonly warnings: readonly T[];
}

/** One list for all of a package's warnings. What ends the most of them comes first, and then the least change. */
export function forWholePackage<T>(answers: ReadonlyMap<T, readonly Remedy[]>): PackageRemedy<T>[] {
  const answersFor = (remedy: Remedy, other: Remedy) =>
    remedy.change
      ? includes(remedy, other) && remedy.obstacle === other.obstacle
      : remedy.evidence === other.evidence;
  const all = [...answers.values()].flat().map((remedy) => ({
    remedy,
    warnings: [...answers].flatMap(([warning, own]) =>
      own.some((other) => answersFor(remedy, other)) ? [warning] : [],
    ),
  }));
  const distinct = all.filter(
    ({ remedy }, index) =>
      !all
        .slice(0, index)
        .some((earlier) => answersFor(earlier.remedy, remedy) && answersFor(remedy, earlier.remedy)),
  );
  const reach = ({ remedy, warnings }: PackageRemedy<T>) => (remedy.change ? warnings.length : 0);
  return distinct.sort((a, b) => reach(b) - reach(a));
}

import type { Remedy } from '../types';

/** What a remedy does, in a few words. */
export function titleOf({ kind, package: name, version, isMajor, change, hasFailed }: Remedy): string {
  const major = isMajor ? ' (a major version)' : '';
  return {
    update: `Update ${name} to ${version} in the lock file`,
    upgrade: `Upgrade ${name} to ${version}${major}`,
    override: `Override ${name} with ${version}${major}`,
    patch: `Patch ${name} ${version}`,
    none: `No fix in any release of ${name}`,
    unknown: change
      ? `Not found by reading: try ${name} ${version}${major}`
      : hasFailed
        ? 'Could not tell'
        : 'Not found by reading',
  }[kind];
}

/** Tells a change from the others that could end the same warning. */
export const idOf = ({ package: name, version }: Remedy): string => `${name}@${version}`;

import type { Remedy } from '../types';

/** What a remedy does, in a few words. */
export function titleOf({ kind, package: name, version, isMajor, change }: Remedy): string {
  const major = isMajor ? ' (a major version)' : '';
  return {
    update: `Update ${name} to ${version} in the lock file`,
    upgrade: `Upgrade ${name} to ${version}${major}`,
    override: `Override ${name} with ${version}${major}`,
    patch: `Patch ${name} ${version}`,
    none: `No fix in any release of ${name}`,
    unknown: change ? `Could not tell: try ${name} ${version}${major}` : 'Could not tell',
  }[kind];
}

/** Tells a change from the others that could end the same warning. */
export const idOf = ({ package: name, version }: Remedy): string => `${name}@${version}`;

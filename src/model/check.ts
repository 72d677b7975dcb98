// What a check for a later Node can and cannot say. It never says "safe".
import type intersectsType from 'semver/ranges/intersects';
import type { Caveat } from '../protocol/removals';
import { firstFew, oneLine } from './labels';

const MOST_NAMED = 20;

export interface Check {
  readonly target: number;
  readonly caveats: Map<string, Caveat>;
}

export const checkText = (target: number): string =>
  `Checked for Node ${target}: the removed APIs, modules, arguments, syntax and flags that this run used. Not checked: code that did not run, native addons, and changes of behaviour.`;

export function caveatLines({ target, caveats }: Check): string[] {
  const all = [...caveats.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  const excluding = all.filter(({ engines }) => engines !== undefined && !allows(engines, target));
  const addons = all.filter(({ engines }) => engines === undefined);
  const listed = (caveats: readonly Caveat[]) =>
    firstFew(
      caveats.map(({ name, engines }) => oneLine(engines ? `${name} (${engines})` : name)),
      MOST_NAMED,
    );
  return [
    excluding.length > 0 &&
      `The "engines" of these loaded packages exclude Node ${target}: ${listed(excluding)}.`,
    addons.length > 0 &&
      `These native addons were loaded, and may have to be built again: ${listed(addons)}.`,
  ].filter((line) => line !== false);
}

function allows(engines: string, major: number): boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- few runs have a target
  const intersects = require('semver/ranges/intersects') as typeof intersectsType;
  try {
    return intersects(engines, `${major}.x`, true);
  } catch {
    // It is no range, and package managers ignore it too.
    return true;
  }
}

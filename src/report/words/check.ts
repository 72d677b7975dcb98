// What a check for a later Node can and cannot say. It never says "safe".
import type intersectsType from 'semver/ranges/intersects';
import type { Check } from '../../model/run';
import { knownTargets, type Caveat } from '../../protocol/removals';
import { firstFew, oneLine } from './labels';

const MOST_NAMED = 20;
const EVERY_MAJOR_IS_LTS_FROM = 27;

/** The Nodes that a program on `current` can be checked for. The proposed one is first. */
export function targetChoices(current: number | undefined): { major: number; description?: string }[] {
  // A run on the real Node needs no data, so the one after the newest is offered too.
  const known = knownTargets();
  const beyond = Math.max(...known, current ?? 0) + 1;
  const later = [...known, beyond].filter((major) => current === undefined || major > current);

  // With no version to start from, the newest that there is data for covers the most.
  const lts = later.filter((major) => major % 2 === 0 || major >= EVERY_MAJOR_IS_LTS_FROM);
  const proposed = current === undefined ? lts.at(-2) : lts[0];
  const describe = (major: number) => {
    if (major === proposed && current !== undefined) return 'the next LTS line';
    return lts.includes(major) ? 'LTS line' : undefined;
  };
  return later
    .sort((a, b) => Number(b === proposed) - Number(a === proposed))
    .map((major) => ({ major, description: describe(major) }));
}

export const checkText = (target: number): string =>
  `Checked for Node ${target}: the removed APIs, modules, arguments, syntax and flags that this run used. Not checked: code that did not run, and changes of behaviour.`;

/** What a check has covered, and what it has met that it cannot judge. */
export const checkLines = (check: Check): string[] => [
  check.tried ? oneLine(check.tried.verdict, 1000) : checkText(check.target),
  ...caveatLines(check),
];

export const nothingFoundText = (target: number): string =>
  `No use was found of anything that Node ${target} has removed. To run the command on that Node, use --try-node ${target}.`;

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
    addons.length > 0 && `These native addons were loaded, and may need another build: ${listed(addons)}.`,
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

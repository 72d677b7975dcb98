// Which release a package manager takes, and whether the project can use it.
import * as semver from 'semver';
import { fieldsOf, type Manifest } from '../../project/manifests';
import type { Manager } from '../dependent';
import { dependencyOf, isEsmOnly, runsOn, type Release } from '../release';

export const isDeprecated = ({ manifest }: Release): boolean => Boolean(manifest.deprecated);

export const latestOf = (releases: readonly Release[]): Release | undefined =>
  releases.find(({ version, manifest }) => version === manifest['dist-tags.latest']) ?? releases.at(-1);

/** The release that an update takes for a range. npm and pnpm pass over some that Yarn takes. */
export function pick(
  releases: readonly Release[],
  range: string,
  manager: Manager,
  nodes: readonly string[],
): Release | undefined {
  const fitting = releases.filter(({ version }) => semver.satisfies(version, range));
  const isWanted = (release: Release) =>
    manager.startsWith('yarn') ||
    (!isDeprecated(release) && (manager === 'pnpm' || nodes.every((node) => runsOn(release.manifest, node))));
  const wanted = fitting.some(isWanted) ? fitting.filter(isWanted) : fitting;
  return manager === 'yarn 4' ? wanted.at(-1) : latestOf(wanted);
}

/** The ranges that the project's own overrides and resolutions force, by the name that ends each selector. */
export function forcedRanges(...fields: readonly unknown[]): Map<string, string> {
  const entriesOf = (field: unknown): [string, string][] =>
    Object.entries(fieldsOf(field)).flatMap(([selector, value]) => {
      const key =
        /(@[\w.-]+\/)?[\w.-]+(?=(?:@[^/]*)?$)/.exec(selector.split(/>(?![=\d])/).at(-1) ?? '')?.[0] ?? '';
      const { range } = dependencyOf(key, value);
      return range ? [[key, range] as [string, string]] : entriesOf(value);
    });
  return new Map(fields.flatMap(entriesOf));
}

export interface Needs {
  readonly nodes: readonly string[];
  /** Who loads the package with `require`, if anyone does: "your code". */
  readonly requiredBy?: string;
  readonly installed: Manifest;
  /** The version of a package that the user depends on. */
  readonly directVersionOf: (name: string) => string | undefined;
}

/** Why the project cannot use a release, as a sentence. */
export function obstacleTo({ manifest }: Release, needs: Needs): string | undefined {
  const { nodes, requiredBy, installed, directVersionOf } = needs;
  const node = nodes.find((each) => !runsOn(manifest, each));
  if (node)
    return `It needs Node ${String(fieldsOf(manifest.engines).node)}, and the run had ${node.replace('v', '')}.`;
  if (requiredBy && isEsmOnly(manifest) && !isEsmOnly(installed))
    return `It is ESM-only, and ${requiredBy} requires it.`;

  for (const [name, spec] of Object.entries(fieldsOf(manifest.peerDependencies))) {
    const [version, { range }] = [directVersionOf(name), dependencyOf(name, spec)];
    if (version && range && !semver.satisfies(version, range, { includePrerelease: true }))
      return `It needs ${name} ${String(spec)}, and you have ${version}.`;
  }
  return undefined;
}

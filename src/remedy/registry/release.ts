// What a release depends on, and where it runs. Its package.json may come from a registry, so it is not trusted.
import * as semver from 'semver';
import type { PackageFiles } from '../../project/installed';
import { fieldsOf, targetsOf, type Manifest } from '../../project/manifests';

/** No option, path, URL or shell syntax has this form. */
const NAME = /^(?:@\w[\w.~-]*\/)?\w[\w.~-]*$/;

export const isPackageName = (name: string): boolean => name.length <= 214 && NAME.test(name);

/** One version of a package, installed or in a registry. */
export interface Release {
  readonly name: string;
  readonly version: string;
  readonly manifest: Manifest;
  /** What the registry says of it. An installed copy has none. */
  readonly listing?: Listing;
}

/** What a release holds, once it is downloaded or installed. */
export interface Contents {
  readonly files: PackageFiles;
  readonly manifest: Manifest;
}

export interface Listing {
  readonly isLatest: boolean;
  /** The day on which it was published. */
  readonly date?: string;
  /** The project waits until a release has a minimum age, and this one is younger. */
  readonly isTooNew: boolean;
  readonly unpackedSize?: number;
}

export const isDeprecated = ({ manifest }: Release): boolean => Boolean(manifest.deprecated);

/** Of a list with the oldest first. */
export const latestOf = (releases: readonly Release[]): Release | undefined =>
  releases.find(({ listing }) => listing?.isLatest) ?? releases.at(-1);

export const isNewer = (release: Release, than: Release): boolean =>
  !semver.valid(than.version) || semver.gt(release.version, than.version);

export const releaseLabel = ({ name, version }: Release): string => `${name} ${version}`.trim();

export interface Dependency {
  /** The name by which it is imported. It differs from `name` under an npm alias. */
  readonly key: string;
  readonly name: string;
  /** Undefined for one that does not come from a registry, such as a folder or a repository. */
  readonly range?: string;
}

export function dependencyOf(key: string, spec: unknown): Dependency {
  if (typeof spec !== 'string') return { key, name: key };
  const [, name = key, wanted = spec] = /^npm:(@?[^@]+)@(.*)$/.exec(spec) ?? [];
  const range = semver.validRange(wanted === 'latest' ? '*' : wanted.replace(/^npm:/, ''), { loose: true });
  return isPackageName(key) && isPackageName(name) && range ? { key, name, range } : { key, name: key };
}

/** How a package.json asks for a version of the dependency: `1.2.0`, or `npm:name@1.2.0` under an alias. */
export const specOf = ({ key, name }: Dependency, version: string): string =>
  key === name ? version : `npm:${name}@${version}`;

/** A bundled dependency comes inside its parent's archive, whatever its range. */
export function dependenciesOf(manifest: Manifest): Dependency[] {
  const bundled = manifest.bundleDependencies ?? manifest.bundledDependencies;
  const isBundled = (key: string) => bundled === true || (Array.isArray(bundled) && bundled.includes(key));
  const specs = { ...fieldsOf(manifest.dependencies), ...fieldsOf(manifest.optionalDependencies) };
  return Object.entries(specs).map(([key, spec]) => dependencyOf(key, isBundled(key) ? undefined : spec));
}

export const peersOf = ({ peerDependencies }: Manifest): Dependency[] =>
  Object.entries(fieldsOf(peerDependencies)).map(([key, spec]) => dependencyOf(key, spec));

/** Those, and the peers, which npm and pnpm install too. */
export function dependenciesAndPeersOf(manifest: Manifest): Dependency[] {
  const own = dependenciesOf(manifest);
  return [...own, ...peersOf(manifest).filter(({ key }) => !own.some((each) => each.key === key))];
}

/** The files that the package's own name can lead to, but for those under these conditions. */
export function entriesOf({ main, exports: exported }: Manifest, without: readonly string[] = []): string[] {
  const entry = fieldsOf(exported)['.'] ?? exported ?? main ?? 'index.js';
  return targetsOf(entry, ['types', 'browser', ...without]);
}

export function isEsmOnly(manifest: Manifest): boolean {
  const { type } = manifest;
  const files = entriesOf(manifest, ['import', 'module', 'module-sync']);
  const hasEntryForRequire = entriesOf(manifest).length > entriesOf(manifest, ['require']).length;
  return (
    !hasEntryForRequire &&
    files.every((file) => file.endsWith('.mjs') || (type === 'module' && !file.endsWith('.cjs')))
  );
}

export function runsOn({ engines }: Manifest, node: string): boolean {
  const range = fieldsOf(engines).node;
  return typeof range !== 'string' || !semver.validRange(range) || semver.satisfies(node, range);
}

/** Releases in one line are compatible: `4`, `0.8` or `0.0.3`. */
export const majorLineOf = (version: string): string => /^(?:0\.){0,2}\d+/.exec(version)?.[0] ?? version;

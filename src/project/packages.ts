import * as path from 'node:path';
import type { Files } from './files';
import { fieldsOf, manifestIn } from './manifests';
import { ancestors } from './paths';
import { resolveWithYarn } from './yarn';

export interface Package {
  readonly name: string;
  readonly version?: string;
  /** Its real path, which identifies it. */
  readonly folder: string;
  /** The name by which it is imported. It differs from `name` under an npm alias. */
  readonly installedAs: string;
  readonly homepage?: string;
  readonly issues?: string;
}

const MOST_SEARCHED = 3000;

const asText = (value: unknown) => (typeof value === 'string' && value ? value.slice(0, 500) : undefined);

/** A package that cannot be read, in an archive or another machine, still has its name. */
export function packageAt(files: Files, folder: string, installedAs: string): Package {
  const { name, version, homepage, bugs, repository } = manifestIn(files, folder) ?? {};
  return {
    name: asText(name) ?? installedAs,
    version: asText(version),
    folder: files.real(folder),
    installedAs,
    homepage: asText(homepage) ?? repositoryPage(asText(repository) ?? asText(fieldsOf(repository).url)),
    issues: asText(bugs) ?? asText(fieldsOf(bugs).url),
  };
}

/** Most packages name only their repository, in one of npm's short forms. */
export function repositoryPage(repository: string | undefined): string | undefined {
  const short = /^(?:github:)?([\w-]+\/[\w.-]+)$/.exec(repository ?? '')?.[1];
  if (short) return `https://github.com/${short}`;
  const [, host, name] =
    /^(?:[\w+]+:\/\/)?(?:\w+@)?([\w-]+(?:\.[\w-]+)+)[:/](.+?)(?:\.git)?$/.exec(repository ?? '') ?? [];
  return host && `https://${host}/${name}`;
}

/** The package that `name` resolves to from a folder. */
export function resolvePackage(files: Files, from: string, name: string): Package | undefined {
  return files.remembered(`resolve ${name} ${from}`, () => {
    const start = files.real(from);
    const installed = () =>
      ancestors(start)
        .map((parent) => path.join(parent, 'node_modules', name))
        .find((candidate) => files.isFile(path.join(candidate, 'package.json')));
    const folder = resolveWithYarn(files, start, name) ?? installed();
    return folder === undefined ? undefined : packageAt(files, folder, name);
  });
}

/** The installed packages that a package declares. */
export function dependenciesOf(files: Files, { folder }: Package): Package[] {
  return files.remembered(`dependencies ${folder}`, () => {
    const { dependencies, optionalDependencies } = manifestIn(files, folder) ?? {};
    const names = Object.keys({ ...fieldsOf(dependencies), ...fieldsOf(optionalDependencies) });
    return names.flatMap((name) => resolvePackage(files, folder, name) ?? []);
  });
}

/** The shortest chain of dependencies from any of `starts` to a package. Of equal ones, that through `preferred`. */
export function dependencyChain(
  files: Files,
  starts: readonly Package[],
  to: Package,
  preferred: readonly Package[] = [],
): Package[] | undefined {
  const isPreferred = ({ folder }: Package) => Number(preferred.some((each) => each.folder === folder));
  const chains = new Map(starts.map((start) => [start.folder, [start]]));
  for (const chain of chains.values()) {
    if (chains.has(to.folder) || chains.size > MOST_SEARCHED) break;
    const next = [...dependenciesOf(files, chain.at(-1) ?? to)].sort(
      (a, b) => isPreferred(b) - isPreferred(a),
    );
    for (const each of next) if (!chains.has(each.folder)) chains.set(each.folder, [...chain, each]);
  }
  return chains.get(to.folder);
}

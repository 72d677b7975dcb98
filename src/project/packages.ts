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

/** What a run has shown of the packages. */
export interface Evidence {
  readonly onStack: readonly Package[];
  /** By the names that they are installed as. */
  readonly loaded: ReadonlySet<string>;
}

/** What a package adds to the length of a chain. An override is built on the last parent, so that matters most. */
const LENGTH = { onStack: 99, loaded: 100, unseen: 10_000, unseenParent: 1_000_000 };

/**
 * The shortest chain of dependencies from any of `starts` to a package. One through packages that were loaded comes
 * before a shorter one through others.
 */
export function dependencyChain(
  files: Files,
  starts: readonly Package[],
  to: Package,
  evidence?: Evidence,
): Package[] | undefined {
  function lengthOf({ folder, installedAs }: Package): number {
    if (evidence?.onStack.some((each) => each.folder === folder)) return LENGTH.onStack;
    return !evidence || evidence.loaded.has(installedAs) ? LENGTH.loaded : LENGTH.unseen;
  }
  const start = starts.find(({ folder }) => folder === to.folder);
  if (start) return [start];

  // Ordered by length. Equal ones stay in the order in which they were found.
  const open: { readonly chain: Package[]; readonly length: number }[] = [];
  function add(chain: Package[], length: number): void {
    const longer = open.findIndex((each) => each.length > length);
    open.splice(longer < 0 ? open.length : longer, 0, { chain, length });
  }
  for (const each of starts) add([each], lengthOf(each));
  const reached = new Set(starts.map(({ folder }) => folder));
  for (let way; (way = open.shift());) {
    const last = way.chain.at(-1) ?? to;
    if (last.folder === to.folder) return way.chain;
    for (const next of reached.size > MOST_SEARCHED ? [] : dependenciesOf(files, last)) {
      const chain = [...way.chain, next];
      const isUnseenParent = lengthOf(last) === LENGTH.unseen;
      if (next.folder === to.folder) add(chain, way.length + (isUnseenParent ? LENGTH.unseenParent : 0));
      else if (reached.size < reached.add(next.folder).size) add(chain, way.length + lengthOf(next));
    }
  }
  return undefined;
}

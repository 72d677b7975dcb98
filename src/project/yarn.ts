// Yarn Plug'n'Play has no node_modules. Its manifest says where each package is, and what it depends on.
import * as path from 'node:path';
import { causeOf } from '../protocol/messages';
import type { Log } from '../protocol/runs';
import { perFile } from '../syntax/textFile';
import type { Files } from './files';
import { ancestors, withoutVirtual } from './paths';

/** A reference, a package under another name, or a peer that is missing. */
type Target = string | readonly [name: string, reference: string] | null;

interface State {
  readonly packageRegistryData: readonly (readonly [
    name: string | null,
    versions: readonly (readonly [
      reference: string | null,
      {
        readonly packageLocation: string;
        readonly packageDependencies: readonly (readonly [string, Target])[];
      },
    ])[],
  ])[];
}

/** For each package's folder, the folder of each of its dependencies. */
type Graph = ReadonlyMap<string, ReadonlyMap<string, string | undefined>>;

/** The manifest is a program, but its data is one string of JSON. It is read, never run. */
function stateIn(text: string): State {
  const literal = /RAW_RUNTIME_STATE =\s*'(.*?[^\\])';/s.exec(text)?.[1];
  return JSON.parse(literal?.replace(/\\\r?\n/g, '').replace(/\\(.)/g, '$1') ?? text) as State;
}

const graphIn = perFile((manifest, log: Log): Graph => {
  try {
    const packages = stateIn(manifest.text).packageRegistryData.flatMap(([name, versions]) =>
      versions.map(([reference, { packageLocation, packageDependencies }]) => ({
        id: `${name} ${reference}`,
        folder: withoutVirtual(path.resolve(path.dirname(manifest.path), packageLocation)),
        packageDependencies,
      })),
    );
    const folders = new Map(packages.map(({ id, folder }) => [id, folder]));
    const folderOf = (name: string, target: Target) =>
      folders.get(typeof target === 'string' ? `${name} ${target}` : (target?.join(' ') ?? ''));
    return new Map(
      packages.map(({ folder, packageDependencies }) => [
        folder,
        new Map(packageDependencies.map(([name, target]) => [name, folderOf(name, target)])),
      ]),
    );
  } catch (error) {
    log(`${manifest.path} is not a Plug'n'Play manifest that can be read: ${causeOf(error)}`);
    return new Map();
  }
});

/** Packages in Yarn's global cache lie below no manifest, so those that have been met are remembered. */
const met = new WeakMap<Files, Set<string>>();

/** The folder that `name` resolves to from a folder, under Plug'n'Play. */
export function resolveWithYarn(files: Files, from: string, name: string): string | undefined {
  const folders = ancestors(from);
  const candidates = folders.flatMap((folder) =>
    ['.pnp.data.json', '.pnp.cjs'].map((file) => path.join(folder, file)),
  );
  const nearest = candidates.find((file) => files.isFile(file));
  const known = met.get(files) ?? new Set<string>();
  if (nearest) met.set(files, known.add(nearest));

  for (const manifest of nearest ? [nearest] : [...known].reverse()) {
    const file = files.read(manifest);
    const graph = file && graphIn(file, files.log);
    const dependencies = folders.map((folder) => graph?.get(folder)).find(Boolean);
    if (dependencies) return dependencies.get(name);
  }
  return undefined;
}

import * as path from 'node:path';
import { LIMITS } from '../protocol/limits';
import type { Log } from '../protocol/runs';
import { Archives } from './archives';
import { Files } from './files';
import { manifestIn, type Manifest } from './manifests';
import { resolvePackage, type Package } from './packages';
import { below } from './paths';

/** The files of one package, by their paths within it, with forward slashes. */
export interface PackageFiles {
  readonly names: readonly string[];
  read(name: string): string | undefined;
}

/** What is installed, whether in node_modules, in pnpm's store or in Yarn's zips. */
export interface InstalledPackages {
  manifestIn(folder: string): Manifest | undefined;
  resolve(from: string, name: string): Package | undefined;
  filesOf(owner: Package): PackageFiles;
  /** The path of a file within a package, if it is in there. */
  nameIn(owner: Package, file: string): string | undefined;
}

/** The installed packages, as the search for remedies reads them. */
export function installedPackages(log: Log): InstalledPackages {
  const files = new Files(log);
  const disk = new Archives();

  const namesIn = (folder: string, prefix: string): string[] =>
    files.list(folder).flatMap(({ name, isFolder }) => {
      if (!isFolder) return prefix + name;
      return name === 'node_modules' ? [] : namesIn(path.join(folder, name), `${prefix}${name}/`);
    });

  /** With its byte-order mark, which a patch has to match. */
  function read(file: string): string | undefined {
    const stats = disk.stat(file);
    return stats?.isFile() && stats.size <= LIMITS.fileBytes ? disk.read(file).toString() : undefined;
  }

  return {
    manifestIn: (folder) => manifestIn(files, folder),
    resolve: (from, name) => resolvePackage(files, from, name),
    filesOf: ({ folder }) => ({ names: namesIn(folder, ''), read: (name) => read(path.join(folder, name)) }),
    nameIn: ({ folder }, file) => below(folder, files.real(file)),
  };
}

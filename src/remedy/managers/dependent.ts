import * as path from 'node:path';
import type { InstalledPackages } from '../../project/installed';
import { declaredKeys, DEPENDENCY_SECTIONS, fieldsOf, type Manifest } from '../../project/manifests';
import type { Package } from '../../project/packages';
import { ancestors } from '../../project/paths';
import { catalogEntryOf } from './catalogs';
import { dependencyOf, type Dependency } from '../registry/release';
import { SearchFailure, type Problem } from '../types';

/** A package.json of the user's, and one of the dependencies that it declares. */
export interface Declaration {
  /** The root, or one of its workspaces. */
  readonly folder: string;
  readonly manifest: Manifest;
  readonly section: (typeof DEPENDENCY_SECTIONS)[number];
  readonly key: string;
}

export interface Dependent extends Declaration {
  readonly dependency: Dependency;
  /** The range as it is written, in package.json or in a catalog. */
  readonly spec: string;
  /** The keys that lead to it in the package manager's settings, if it is in a catalog. */
  readonly catalogPath?: readonly string[];
}

/** The nearest to the warning's line that declares the first package of its chain. */
export function declarationFor(problem: Problem, direct: Package, installed: InstalledPackages): Declaration {
  const starts = [problem.siteFile && path.dirname(problem.siteFile), problem.cwd];
  for (const folder of starts.flatMap((start) => (start ? ancestors(start) : []))) {
    const manifest = installed.manifestIn(folder) ?? {};
    const key = declaredKeys(manifest).find(
      (each) => installed.resolve(folder, each)?.folder === direct.folder,
    );
    const declaration = key === undefined ? undefined : declarationIn({ folder, manifest }, key);
    if (declaration) return declaration;
  }
  throw new SearchFailure(
    `No package.json of yours declares ${direct.name}, so there is no dependency to change.`,
  );
}

export function declarationIn(
  { folder, manifest }: Pick<Declaration, 'folder' | 'manifest'>,
  key: string,
): Declaration | undefined {
  const section = DEPENDENCY_SECTIONS.find((each) => key in fieldsOf(manifest[each]));
  return section && { folder, manifest, section, key };
}

export function dependentOf(declaration: Declaration, catalogFile: string | undefined): Dependent {
  const { manifest, section, key } = declaration;
  const written = fieldsOf(manifest[section])[key];
  const entry = catalogFile === undefined ? undefined : catalogEntryOf(catalogFile, key, written);
  const spec = entry?.spec ?? String(written);
  return { ...declaration, spec, dependency: dependencyOf(key, spec), catalogPath: entry?.path };
}

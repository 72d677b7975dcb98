import * as fs from 'node:fs';
import * as path from 'node:path';
import { detect } from 'package-manager-detector/detect';
import type { InstalledPackages } from '../project/installed';
import { declaredKeys, DEPENDENCY_SECTIONS, fieldsOf, type Manifest } from '../project/manifests';
import type { Package } from '../project/packages';
import { ancestors } from '../project/paths';
import { dependencyOf, type Dependency } from './release';
import { SearchFailure, type Problem } from './types';

export type Manager = 'npm' | 'pnpm' | 'yarn 1' | 'yarn 4';

/** The user's package that declares the dependency, and what installs it. */
export interface Dependent {
  readonly manager: Manager;
  /** The folder of the lock file. */
  readonly root: string;
  readonly rootManifest: Manifest;
  readonly isPnpmWorkspace: boolean;
  /** The root, or one of its workspaces. */
  readonly folder: string;
  readonly manifest: Manifest;
  readonly section: (typeof DEPENDENCY_SECTIONS)[number];
  readonly dependency: Dependency;
  /** Whether the user's code loads the dependency with `require`. */
  readonly isRequired: boolean;
}

const textOf = (file: string) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');

export async function dependentOf(
  problem: Problem,
  direct: Package,
  installed: InstalledPackages,
): Promise<Dependent> {
  const starts = [problem.siteFile && path.dirname(problem.siteFile), problem.cwd];
  const folders = starts.flatMap((start) => (start ? ancestors(start) : []));
  for (const folder of folders) {
    const manifest = installed.manifestIn(folder) ?? {};
    const isDirect = (key: string) => installed.resolve(folder, key)?.folder === direct.folder;
    const key = declaredKeys(manifest).find(isDirect);
    const section = DEPENDENCY_SECTIONS.find((each) => key !== undefined && key in fieldsOf(manifest[each]));
    if (key === undefined || !section) continue;

    const { manager, root } = await managerOf(folder);
    return {
      manager,
      root,
      rootManifest: installed.manifestIn(root) ?? {},
      isPnpmWorkspace:
        manager === 'pnpm' && /^packages:/m.test(textOf(path.join(root, 'pnpm-workspace.yaml'))),
      folder,
      manifest,
      section,
      dependency: declaredDependency(key, fieldsOf(manifest[section])[key], direct),
      isRequired: isRequiredIn(problem.siteFile, key, manifest),
    };
  }
  throw new SearchFailure(
    `No package.json of yours declares ${direct.name}, so there is no dependency to change.`,
  );
}

/** The range of a catalog is in the package manager's own files, so it is taken to allow what is installed. */
function declaredDependency(key: string, spec: unknown, { version }: Package): Dependency {
  return dependencyOf(key, typeof spec === 'string' && spec.startsWith('catalog:') ? version : spec);
}

async function managerOf(start: string): Promise<{ manager: Manager; root: string }> {
  const folders = ancestors(start);
  const packageJsonParser = (text: string) =>
    JSON.parse(text.replace(/^\uFEFF/, '')) as Record<string, unknown>;
  // A workspace can have a `packageManager` field too, so a lock file above it counts first.
  for (const strategy of ['lockfile', 'install-metadata', 'packageManager-field'] as const) {
    for (const root of folders) {
      const found = await detect({ cwd: root, stopDir: root, strategies: [strategy], packageJsonParser });
      if (!found) continue;
      if (found.name === 'npm' || found.name === 'pnpm') return { manager: found.name, root };
      if (found.name !== 'yarn')
        throw new SearchFailure(
          `This project uses ${found.name}. Remedies are found for npm, pnpm and Yarn.`,
        );
      const isModern =
        found.agent === 'yarn@berry' || /^__metadata:/m.test(textOf(path.join(root, 'yarn.lock')));
      return { manager: isModern ? 'yarn 4' : 'yarn 1', root };
    }
  }
  return { manager: 'npm', root: start };
}

/** TypeScript compiles an `import` to a `require`, unless the file or its package says that it is a module. */
function isRequiredIn(file: string | undefined, key: string, { type }: Manifest): boolean {
  if (!file || file.endsWith('.json')) return false;
  const loads = [...textOf(file).matchAll(/(\brequire\s*\(|\bimport\s*\(|\bfrom|\bimport)\s*['"]([^'"]+)/g)];
  const how = loads.find(([, , specifier]) => `${specifier}/`.startsWith(`${key}/`))?.[1];
  if (how?.endsWith('(')) return how.startsWith('require');
  const isModule = /\.m[jt]s$/.test(file) || (type === 'module' && !/\.c[jt]s$/.test(file));
  return !isModule && (how === undefined || /\.c?tsx?$/.test(file));
}

// The commands that change a setting in a project's root, whichever package manager reads it.
import * as path from 'node:path';
import * as semver from 'semver';
import type { Dependent } from './dependent';
import type { Command } from '../types';
import type { Root } from './manager';

const isPlainKey = (key: string) => /^[a-z][\w-]*$/i.test(key);

/** As in `overrides.a[b.js]`. */
export const fieldOf = (keys: readonly string[]): string =>
  keys.map((key, index) => (isPlainKey(key) ? `${index > 0 ? '.' : ''}${key}` : `[${key}]`)).join('');

export function setInManifest({ manifest }: Root, keys: readonly string[], value: string): Command {
  // Otherwise npm refuses every command in a project whose `devEngines` names another package manager.
  const force = manifest.devEngines === undefined ? [] : ['--force'];
  return ['npm', 'pkg', 'set', `${fieldOf(keys)}=${value}`, ...force];
}

/** The way from the root to a workspace, as in `./apps/shop`. Undefined for the root itself. */
export function workspaceOf(root: Root, { folder }: Dependent): string | undefined {
  const way = path.relative(root.folder, folder).replaceAll(path.sep, '/');
  return way ? `./${way}` : undefined;
}

/** The flag that keeps a dependency in its section: `--save-dev` with the prefix `--save-`. */
export function sectionFlags({ section }: Dependent, prefix: string): string[] {
  const flags = {
    dependencies: [],
    devDependencies: [`${prefix}dev`],
    optionalDependencies: [`${prefix}optional`],
  };
  return flags[section];
}

/** What stands before the version in a range of the same kind. Any looser kind becomes `^`. */
export function operatorOf(range: string): '' | '~' | '^' {
  const written = range.replace(/^npm:@?[^@]+@/, '').trim();
  if (semver.valid(written.replace(/^=/, ''))) return '';
  return /^~|^\d+\.\d+(?:\.[x*])?$/.test(written) ? '~' : '^';
}

export const rangeLike = (old: string, version: string): string => `${operatorOf(old)}${version}`;

// All that differs between package managers. The rest of the search does not know which one a project uses.
import type { Manifest } from '../../project/manifests';
import type { Package } from '../../project/packages';
import type { Dependent } from './dependent';
import type { Login } from '../registry/credentials';
import type { Dependency, Release } from '../registry/release';
import type { Action, Command } from '../types';
import type { Override } from './overrides';

/** The folder of a project's lock file. */
export interface Root {
  readonly folder: string;
  readonly manifest: Manifest;
  /** Runs a command there that changes nothing, and returns its output. */
  readonly ask: (...command: Command) => Promise<string>;
}

/** Reads a project's settings. The commands that its manager gives run in the root. */
export type Adapter = (root: Root) => Promise<Manager>;

export interface Manager {
  /** The text of an .npmrc with which npm reaches the registries as this package manager does. */
  readonly npmrc: string;
  /** Decides which request gets which credentials. */
  readonly login: Login;
  /** Those that the project has already. */
  readonly overrides: readonly Override[];
  /** The YAML file in the root that holds its settings and catalogs. */
  readonly settingsFile?: string;
  /** Makes what is installed agree with package.json and the lock file. */
  readonly install: Command;
  readonly checkCleanInstall?: Command;

  /** The release that an update takes, of those that are in range. */
  pick(inRange: readonly Release[], nodes: readonly string[]): Release | undefined;
  update(update: Update): Command[];
  upgrade(dependent: Dependent, version: string): Action[];
  override(override: NewOverride): Action[];
  /** Undefined if this copy cannot be patched. */
  patchForm(target: PatchTarget): Promise<PatchForm | undefined>;
}

export interface Update {
  readonly dependent: Dependent;
  /** The packages that move to the newest release in their range. */
  readonly moving: readonly Dependency[];
  /** The keys of the user's dependencies that are one of those, or lead to a copy of one. */
  readonly directKeys: readonly string[];
}

/** It holds for the parent alone, so other users of the package keep their version. */
export interface NewOverride {
  readonly parent: Dependency;
  readonly dependency: Dependency;
  readonly spec: string;
  /** The project's own override of that package, which is changed instead. A second would contend with it. */
  readonly existing?: Override;
}

export interface PatchTarget {
  readonly dependent: Dependent;
  readonly copy: Package;
  readonly version: string;
  readonly parentName?: string;
}

export interface PatchForm {
  /** The name of the patch in the folder `patches`. */
  readonly name: string;
  /** What stands before a file's path within the package. */
  readonly prefix: string;
  /** They run once the patch is in `file`. */
  actions(file: string): Action[];
  /** Why the patch would not be applied. */
  readonly obstacle?: string;
  readonly patchedFolder?: string;
}

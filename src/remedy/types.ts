import type { Package } from '../project/packages';
import type { Place } from '../syntax/sites';

/** A warning from inside a package, as far as the search needs to know it. */
export interface Problem {
  readonly type: string;
  readonly code?: string;
  readonly message: string;
  /** From one of the user's dependencies to the package at fault. */
  readonly chain: readonly Package[];
  /** The line inside the package at fault. */
  readonly inside?: Place;
  /** The user's file that leads to it. */
  readonly siteFile?: string;
  readonly cwd?: string;
  /** The versions of Node that raised it. */
  readonly nodes: readonly string[];
  /** The codes of all that package's warnings. A package takes one patch, so that has to end them all. */
  readonly packageCodes: readonly string[];
  /** The name of what a later Node removes, such as `util.isDate`, if that is what the warning is about. */
  readonly removedApi?: string;
  /** The later Node on which it breaks the program. */
  readonly breaksOn?: number;
  /**
   * Set if a run is going to check the remedy, which makes the newest releases worth trying. It says why each change that
   * has been tried was not kept, by `idOf` that change.
   */
  readonly trials?: Readonly<Record<string, string>>;
  /** The releases, as in `merge 1.1.0`, with which a run has raised it too. */
  readonly warnedWith?: readonly string[];
}

/** It breaks on a later Node, and no deprecation says what the offending code looks like. */
export const isFailure = ({ breaksOn, code }: Problem): boolean =>
  breaksOn !== undefined && code === undefined;

/** A program and its arguments. */
export type Command = readonly [string, ...string[]];

/** A fix writes this itself, so that the rest of the file keeps its bytes. */
export interface FileEdit {
  /** From the project's root. */
  readonly file: string;
  /** For YAML, the keys that lead to the value. Without them, `text` is the whole file. */
  readonly keys?: readonly string[];
  readonly text: string;
  /** What a person can type to the same effect, if there is such a command. */
  readonly typed?: Command;
}

export type Action = Command | FileEdit;

export const isCommand = (action: Action): action is Command => Array.isArray(action);

export type ChangeKind = 'update' | 'upgrade' | 'override' | 'patch';

export interface Remedy {
  /** `unknown` stands for "could not tell". It has a change where there is something to try. */
  readonly kind: ChangeKind | 'none' | 'unknown';
  readonly package: string;
  readonly version?: string;
  /** It is outside the major version that is installed, and so may break the program. */
  readonly isMajor?: boolean;
  readonly evidence: string;
  /** Where a patch's new calls can differ from the old ones, as sentences. */
  readonly caveats?: readonly string[];
  /** Why the project cannot use this release. */
  readonly obstacle?: string;
  /** The search failed, for the cause in `evidence`. */
  readonly hasFailed?: boolean;
  readonly change?: Change;
}

/** What carries out a remedy. */
export interface Change {
  readonly kind: ChangeKind;
  /** Where it holds: the workspace of an upgrade, or the parent of an override. A later release there includes it. */
  readonly place: string;
  readonly actions: readonly Action[];
  readonly installation: Installation;
  /** The patch that the actions put into the project, and where. */
  readonly patch?: { readonly file: string; readonly text: string };
  /** The installed copy that the patch is written into. No install takes that back, so an undo has to delete it. */
  readonly patchedFolder?: string;
}

/** What `--fix` has to know of a project's package manager, in order to check a change and to undo it. */
export interface Installation {
  /** The folder of the lock file, in which all commands run. */
  readonly root: string;
  readonly hasLockFile: boolean;
  /** The files that a command may change or create. */
  readonly files: readonly string[];
  /** Makes what is installed agree with the lock file. */
  readonly install: Command;
  /** Changes nothing, and fails if a clean install would. */
  readonly checkCleanInstall?: Command;
}

export interface Inquiry {
  readonly problems: readonly Problem[];
  /** Where a patch waits for a command that a person types. It is outside the project. */
  readonly draftFolder?: string;
}

/** What the search's thread reports. There is a list of remedies for each problem, least change first. */
export type News = { readonly progress: string } | { readonly answers: readonly (readonly Remedy[])[] };

/** Ends a search, or one part of it. Its message is a sentence for the user. */
export class SearchFailure extends Error {}

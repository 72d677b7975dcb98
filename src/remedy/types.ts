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
}

/** A program and its arguments. */
export type Step = readonly [string, ...string[]];

export interface Remedy {
  /** `unknown` stands for "could not tell". It has steps where there is something to try. */
  readonly kind: 'update' | 'upgrade' | 'override' | 'patch' | 'none' | 'unknown';
  readonly package: string;
  readonly version?: string;
  /** It is outside the major version that is installed, and so may break the program. */
  readonly isMajor?: boolean;
  readonly evidence: string;
  /** Why the project cannot use this release. */
  readonly obstacle?: string;
  /** The search failed, for the cause in `evidence`. */
  readonly hasFailed?: boolean;
  readonly change?: Change;
}

/** What carries out a remedy. */
export interface Change {
  readonly cwd: string;
  readonly steps: readonly Step[];
  /** The patch that the steps put into the project, and where. */
  readonly patch?: { readonly file: string; readonly text: string };
}

export interface Inquiry {
  readonly problems: readonly Problem[];
  /** Where a patch waits until its command is run. It is outside the project. */
  readonly draftFolder: string;
}

/** What the search's thread reports. There is a list of remedies for each problem, least change first. */
export type News = { readonly progress: string } | { readonly answers: readonly (readonly Remedy[])[] };

/** Ends a search, or one part of it. Its message is a sentence for the user. */
export class SearchFailure extends Error {}

import type { Change, ChangeKind, Problem, Remedy } from '../types';

/** A warning of one run, as far as a fix needs to know it. */
export interface Finding {
  /** The same in a later run, whichever versions are installed then, and wherever its line has shifted to. */
  readonly key: string;
  /** The key that it would have with no site, as when a source is edited and its build is not made again. */
  readonly unplacedKey?: string;
  /** Its name and its package, on one line. */
  readonly label: string;
  /** As in `src/db.js:4:2`. */
  readonly place: string;
  /** The program died of it. */
  readonly isCrash: boolean;
  /** Set if it is inside a package. */
  readonly problem?: Problem;
  /** Set if it is in the user's own code. */
  readonly ownCall?: OwnCall;
  /** Why no change of dependencies is for it, and what the user can do instead. */
  readonly advice: Advice;
}

export interface OwnCall {
  readonly code?: string;
  readonly file: string;
  /** The file's text when it ran, without a byte-order mark. */
  readonly text: string;
  readonly line: number;
  readonly column: number;
}

export interface Advice {
  readonly reason: string;
  readonly next: string;
}

/** What one run of the user's command showed. */
export interface Observation {
  readonly exitCode: number;
  readonly hasTimedOut: boolean;
  /** Why warnings may be missing, each as a clause. Such a run proves nothing gone. */
  readonly gaps: readonly string[];
  readonly findings: readonly Finding[];
  /** The names of the packages that it loaded. Undefined if no command was run. */
  readonly loaded?: ReadonlySet<string>;
  /** Set if it also ran on a later Node. What failed there is among the findings. */
  readonly later?: { readonly version: string; readonly passes: boolean };
}

export interface Edit {
  readonly file: string;
  readonly before: Buffer;
  readonly after: Buffer;
}

/** All that a plan changes about one package, or in one of the user's files. It is kept or undone as a whole. */
export interface Step {
  /** A `breakingEdit` has rewrites that differ from the old calls for some inputs. */
  readonly kind: ChangeKind | 'edit' | 'breakingEdit';
  /** The package's name, or the file's path. */
  readonly subject: string;
  readonly title: string;
  /** The warnings that it should end. */
  readonly findings: readonly Finding[];
  readonly remedies: readonly Remedy[];
  readonly edit?: Edit;
  /** For a step that was kept, what else the user should know of it. */
  readonly remarks?: readonly string[];
}

/** What a step has done to the lock files. */
export interface Effects {
  /** The packages that were added, removed, or locked at other versions. */
  readonly moved: readonly string[];
  readonly lockFormats: readonly { readonly file: string; readonly from?: string; readonly to?: string }[];
}

/** A remedy that the user has chosen, and the warnings that it is for. */
export interface ChosenRemedy {
  readonly remedy: Remedy;
  /** The package at fault. */
  readonly culprit: string;
  /** The code of each warning, or else its type. */
  readonly names: readonly string[];
}

/** All but these go outside the ranges that the project declares, or can change what its code does. */
export const isBreaking = (kind: Step['kind']): boolean => kind !== 'update' && kind !== 'edit';

export const changesOf = (steps: readonly Step[]): Change[] =>
  steps.flatMap(({ remedies }) => remedies.flatMap(({ change }) => change ?? []));

export interface Left extends Advice {
  readonly finding: Finding;
}

export interface Plan {
  readonly steps: readonly Step[];
  /** The warnings that no step is for. */
  readonly left: readonly Left[];
}

export interface FixSettings {
  readonly allowsBreaking: boolean;
  readonly isDryRun: boolean;
  /** With this, the plan is that one step. */
  readonly chosen?: ChosenRemedy;
}

/** What a front end hands to a fix. */
export interface FixHost {
  /** The root of the project. */
  readonly root: string;
  /** Runs the user's command. */
  readonly run: () => Promise<Observation>;
  readonly search: (problems: readonly Problem[]) => Promise<readonly (readonly Remedy[])[]>;
  /** Lets the user choose among the steps of the first plan. Without it, all are taken. */
  readonly choose?: (plan: Plan) => Promise<readonly Step[]>;
  readonly onPlan: (plan: Plan, round: number) => void;
  readonly onProgress: (text: string) => void;
  /** Everything is undone when it aborts. */
  readonly signal: AbortSignal;
}

export interface FixResult {
  /** `refused` means that the first run allowed no fix, and `abandoned` that everything was undone. */
  readonly ending: 'done' | 'planned' | 'refused' | 'abandoned';
  /** Why it was refused or abandoned, and what else the user has to know. */
  readonly notes: readonly string[];
  /** The steps that were kept or, in a dry run, planned. */
  readonly steps: readonly Step[];
  readonly undone: readonly { readonly step: Step; readonly reason: string }[];
  /** The warnings that a kept step has ended. */
  readonly gone: readonly Finding[];
  readonly left: readonly Left[];
  readonly changedFiles: readonly string[];
  /** The run that shows the project as it is left. */
  readonly last: Observation;
}

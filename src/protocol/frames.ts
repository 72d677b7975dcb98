import type { Listeners } from './listeners';

/** A line of code as it ran, split at a frame's column. It shows whether the file has changed since. */
export type Excerpt = readonly [before: string, after: string];

/** Lines and columns count from 1, as in a stack trace. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Frame extends Position {
  /** A path, a URL or a `node:` name, as V8 gives it. */
  readonly file: string;
  readonly name?: string;
  readonly excerpt?: Excerpt;
  /** The position has been through a source map already. */
  readonly mapped?: boolean;
  /** The position is not one in the file: that has changed since, or a loader compiled it with a map out of reach. */
  readonly unplaced?: 'changed' | 'compiled';
  /** Where a map that exists only inside the process puts the frame. */
  readonly original?: Position & { readonly source: string; readonly excerpt?: Excerpt };
}

/** The ways in which the agent comes upon something that may be a removal. */
export const USE_SIGHTINGS = ['call', 'member', 'read', 'load', 'import', 'text', 'flag'] as const;
/**
 * A `crash` is a warning only if a removal caused it. The other two are errors that only the run on a later Node had,
 * and are warnings whatever caused them. An `assertion` is a test's own verdict.
 */
export const SIGHTINGS = [...USE_SIGHTINGS, 'crash', 'failure', 'assertion'] as const;
export type UseSighting = (typeof USE_SIGHTINGS)[number];

/**
 * The agent reports a suspicion, and the code at its stack decides. `member` is a read from a removed function,
 * such as its `prototype`, and `text` a name in a file. A crash names no row.
 */
export interface Suspicion {
  readonly sighting: (typeof SIGHTINGS)[number];
  readonly id?: string;
  /** As in `TypeError`. */
  readonly errorName?: string;
  /** The places that had read the function from its module. One of them may have a fallback. */
  readonly reads?: readonly Frame[];
}

export const isUse = (sighting: Suspicion['sighting']): sighting is UseSighting =>
  USE_SIGHTINGS.some((each) => each === sighting);

export interface Stack {
  /** The stack at the moment of the warning, innermost first, trimmed by `ctor` as Node trims it. */
  readonly frames: readonly Frame[];
  /** Where the warning's Error was made, or its FileHandle opened. */
  readonly created?: readonly Frame[];
  /** The stacks that scheduled this one, nearest first. */
  readonly async?: readonly (readonly Frame[])[];
  /** For a handler that came late, where the error was made that had rejected its promise. */
  readonly rejected?: readonly Frame[];
  /** For a read inside a circular `require`, the place in each module of the circle that loads the next. */
  readonly cycle?: readonly Frame[];
  /** The names of the packages that are known to have been loaded. A record has only those that are new. */
  readonly packages?: readonly string[];
  /** The code that declared the warning, where trimming hides it. */
  readonly raisedBy?: Frame;
  /** The start of the source of a function that `util.deprecate` wrapped, where its place is not known. */
  readonly wrapped?: string;
  /** The name of the package that declared it, where only the warning's text tells. */
  readonly declaredBy?: string;
  /** The scripts outside node_modules that had been loaded, entry first. A record leaves out a list that has not changed. */
  readonly loaded?: readonly string[];
  readonly suspicion?: Suspicion;
  readonly listeners?: Listeners;
  /** Beside `listeners`: the files of packages that had been required. A record leaves out a list that has not changed. */
  readonly required?: readonly string[];
}

export const isInternal = (file: string): boolean => file.startsWith('node:');

export const isInNodeModules = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);

/** As near to "the user's code" as one can tell without source maps or the workspace. */
export const looksOwn = (file: string): boolean =>
  !isInternal(file) && !isInNodeModules(file) && !file.includes('node-warnings-agent-');

/** A module that a bundle evaluates under a URL of its own, such as `webpack://app/./a.js`. */
export const isModuleUrl = (file: string): boolean => /^(?!file:)[\w+.-]+:\/\//.test(file);

/** A static import has no frame: the stack shows a module job, and beyond it whoever began the graph. */
export const isModuleJob = (file: string): boolean => file === 'node:internal/modules/esm/module_job';

const EXCERPT_REACH = 100;

export function excerptAt(line: string | undefined, column: number): Excerpt | undefined {
  if (line === undefined) return undefined;
  const at = Math.max(0, column - 1);
  return [line.slice(Math.max(0, at - EXCERPT_REACH), at), line.slice(at, at + EXCERPT_REACH)];
}

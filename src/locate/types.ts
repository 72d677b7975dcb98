import type { Position, Stack } from '../protocol/frames';
import type { Origin, WarningText } from '../protocol/records';
import type { RunContext } from '../protocol/runs';

export interface LocateRequest extends WarningText {
  readonly stack: Stack;
  readonly origin: Origin;
  readonly context: RunContext;
}

export interface Package {
  readonly name: string;
  readonly version?: string;
  /** Its real path, which identifies it. */
  readonly folder: string;
  /** The name by which it is imported. It differs from `name` under an npm alias. */
  readonly installedAs: string;
  readonly homepage?: string;
  readonly issues?: string;
}

export interface Place extends Position {
  readonly file: string;
  /** The file is inside a zip file, where the editor cannot open it. */
  readonly archived?: boolean;
}

export interface SourceFrame extends Place {
  /** `generated` is a build's output that no map leads out of. `other` is code with no file, such as a `vm` script. */
  readonly kind: 'user' | 'package' | 'node' | 'generated' | 'other';
  /** For generated code, the file of the user's that it was made from, if the bundle says. */
  readonly source?: string;
  readonly name?: string;
  readonly package?: Package;
  readonly async?: boolean;
  /** The line that ran is no longer in the file. */
  readonly changed?: boolean;
  /** A loader or a bundler compiled the file, so the position is not one in the file. */
  readonly compiled?: boolean;
  /** Why the frame could not be taken back to its source. */
  readonly note?: string;
}

/** A file's text when a site was found in it. Sites share the object, so it crosses threads once. */
export interface Snapshot {
  readonly text: string;
}

/** The user's line. The range is on that line; `call` is the whole expression from the range's start. */
export interface Site extends Place {
  readonly endColumn: number;
  readonly call: string;
  readonly snapshot: Snapshot;
}

export type Rule =
  | 'await'
  | 'subject'
  | 'word'
  | 'frame'
  | 'async'
  | 'import'
  | 'dependency'
  | 'generated'
  | 'changed'
  | 'compiled'
  | 'none';

export interface Blame {
  /** The user's own code, their use of a package's feature, a package's own doing, or not settled. */
  readonly whose: 'own' | 'feature' | 'package' | 'unknown';
  /** From one of the user's dependencies to the package at fault or, if that is not settled, to the one that raised it. */
  readonly chain: readonly Package[];
  /** The package that emitted the warning, if it is not the one at fault. */
  readonly raiser?: Package;
  /** The line inside the package at fault. */
  readonly inside?: Place;
}

export interface Location extends Blame {
  readonly rule: Rule;
  readonly site?: Site;
  readonly frames: readonly SourceFrame[];
  readonly note?: string;
  /** Identifies the code that raised it. Similar messages from there have one cause. */
  readonly raisedAt?: string;
}

export type Locate = (request: LocateRequest) => Promise<Location>;

/** What the locator's thread answers to a batch of requests. */
export interface Reply {
  readonly locations: readonly Location[];
  readonly log: readonly string[];
}

/** The content of a package.json. */
export type Manifest = Readonly<Record<string, unknown>>;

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

export const NOWHERE: Location = { rule: 'none', whose: 'unknown', chain: [], frames: [] };

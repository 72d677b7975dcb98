// What later Nodes remove. `npm run removals` makes the table from real binaries.

export interface Removal {
  /** For a function or a value, its path from its module: `http.ServerResponse.prototype.writeHeader`. */
  readonly id: string;
  readonly kind:
    'function' | 'value' | 'module' | 'binding' | 'behaviour' | 'syntax' | 'loading' | 'addon' | 'flag';
  /** The first major version without it. */
  readonly removedIn: number;
  readonly code?: string;
  readonly title?: string;
  /** What will happen, where that is not a throw. */
  readonly effect?: string;
  /** The property cannot be redefined, so Node's own warning or the file's text has to show its uses. */
  readonly isFixed?: boolean;
  /** A constructor assigns it to each instance. */
  readonly isOnInstance?: boolean;
  /** How the error of a behaviour reads: a pattern for its message, and the names of the failing call. */
  readonly crash?: { readonly message: string; readonly calls?: readonly string[] };
}

interface Table {
  readonly oldest: number;
  readonly newest: number;
  readonly rows: readonly Removal[];
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs never need it
export const removalTable = (): Table => require('./removalTable.json') as Table;

/** The majors that a run can be checked for. */
export function knownTargets(): number[] {
  const { oldest, newest } = removalTable();
  return Array.from({ length: newest - oldest }, (_, index) => oldest + 1 + index);
}

export const majorOf = (version: string): number => parseInt(version.replace('v', ''), 10);

/** What goes after one major, up to and with another. */
export const removalsBetween = (from: number, target: number): Removal[] =>
  removalTable().rows.filter(({ removedIn }) => from < removedIn && removedIn <= target);

/** Each major has an ABI of its own, so this needs no row in the table. */
export const abiOf = (major: number): Removal => ({
  id: 'native addon',
  kind: 'addon',
  removedIn: major + 1,
  title: `the ABI of Node ${major}, for which this addon was built,`,
});

export const lastNameIn = ({ id }: Removal): string => id.slice(id.lastIndexOf('.') + 1);

/** Node compares these with its own, and works in another way if they differ. */
const COMPARED_BY_NODE = ['fs.ReadStream.prototype.open', 'fs.WriteStream.prototype.open'];

/** Where no hook can stand, Node's own warning or the file's text has to show the uses. */
export const mayHook = ({ id, isFixed }: Removal): boolean => !isFixed && !COMPARED_BY_NODE.includes(id);

export const REMOVAL_TYPE = 'RemovalWarning';
/** What failed on a later Node, with no known removal as its cause. */
export const FAILURE_TYPE = 'UpgradeWarning';

/** How Node begins to say that it does not know a flag. */
export const BAD_OPTION = 'bad option: ';

/** A loaded package that limits its versions of Node, or a native addon. The check cannot see into either. */
export interface Caveat {
  /** The package with its version, or the addon's file. */
  readonly name: string;
  readonly engines?: string;
}

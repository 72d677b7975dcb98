// Accept…: adds single warnings to a baseline, and leaves its other entries as they are.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Warning } from '../model/warning';
import { claimsOf } from './compare';
import { entryMaker, merged } from './entries';
import { keyOf } from './file';
import type { ProjectBaseline } from './projectBaseline';
import { changeBaseline, readBaseline } from './store';

/** Calls in one file that read the same cannot be told apart, and nor can the lines that lead into one package. */
export function withTwins(chosen: readonly Warning[], others: readonly Warning[], root: string): Warning[] {
  const entriesOf = entryMaker(root);
  const keysOf = (warning: Warning) => entriesOf(warning).map((entry) => keyOf(entry) + String(entry.calls));
  const keys = new Set(chosen.flatMap(keysOf));
  return others.filter((other) => keysOf(other).some((key) => keys.has(key)));
}

export interface Acceptance {
  /** Where the old text is, if not all of it could be carried over. */
  readonly copy: string | undefined;
  /** Returns false, and changes nothing, if the file has changed since. */
  readonly undo: () => boolean;
}

/** Throws an error that names the cause. */
export function accept(
  warnings: readonly Warning[],
  reason: string | undefined,
  { file, root }: Pick<ProjectBaseline, 'file' | 'root'>,
): Acceptance {
  const contentOf = () => (fs.existsSync(file) ? fs.readFileSync(file) : undefined);
  const before = contentOf();
  // A conflict is for the person who merges to resolve.
  if (before) readBaseline(file, undefined);
  else fs.mkdirSync(path.dirname(file), { recursive: true });
  const added = claimsOf(warnings, root)
    .flat()
    .map(({ entry }) => ({ ...entry, reason }));
  const { copy } = changeBaseline(file, 'add', ({ version, entries }) => ({
    version,
    entries: merged([...entries, ...added]),
  }));
  const after = fs.readFileSync(file);

  function undo(): boolean {
    if (!contentOf()?.equals(after)) return false;
    if (before) fs.writeFileSync(file, before);
    else fs.rmSync(file);
    return true;
  }
  return { copy, undo };
}

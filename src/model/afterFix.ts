// What a fix changes in the runs that came before it.
import { lastingKeyOf } from './lastingKey';
import { placeKey, type Run, type RunWarning } from './run';
import type { Store } from './store';
import { culpritOf } from './warning';

export interface Proof {
  /** The folder of the fix's journal, if it has changed anything. */
  readonly journal: string | undefined;
  /** As in `npm run test`. */
  readonly script: string;
  /** The script's run in the project as it is left. */
  readonly run: Run;
  /** Two projects can have the same package, so the folder in which it was installed counts too. */
  readonly ended: readonly { readonly key: string; readonly packageFolder?: string }[];
}

const keyOf = (entry: RunWarning) => lastingKeyOf({ ...entry, ...entry.location });
const entriesOf = (runs: readonly Run[]) => runs.flatMap(({ entries }) => [...entries.values()]);

/** The list shows a warning's variants, and Node's own word on a use that will break, as one. So they go as one. */
function familyOf({ code, gist, location }: RunWarning): string {
  // A check and a plain run can reach one use inside a package from different lines.
  const place = (location.whose === 'package' && culpritOf(location)?.folder) || placeKey(location);
  return `${code ?? location.raisedAt ?? gist}\n${place}`;
}

/** Hides what the fix has ended, marks what its script did not raise, and adds the script's run. */
export function takeInFix(store: Store, { journal, script, run, ended }: Proof): void {
  const earlier = entriesOf(store.allRuns).filter(({ since }) => !since?.fixedBy);
  function isEnded(entry: RunWarning): boolean {
    const { location } = entry;
    // A call that reads like a rewritten one, and that the script did not reach, still stands.
    if (location.whose === 'own' && store.isStanding(location)) return false;
    const [key, folder] = [keyOf(entry), culpritOf(location)?.folder];
    return ended.some((each) => each.key === key && (each.packageFolder ?? folder) === folder);
  }
  const endedFamilies = new Set(earlier.filter(isEnded).map(familyOf));
  for (const entry of entriesOf([run]))
    if (entry.location.whose === 'package') endedFamilies.delete(familyOf(entry));
  const raised = new Set(entriesOf([run]).map(keyOf));
  for (const entry of earlier) {
    const fixedBy = isEnded(entry) || endedFamilies.has(familyOf(entry)) ? journal : undefined;
    const notRaisedBy = fixedBy || raised.has(keyOf(entry)) ? undefined : script;
    entry.since = { ...entry.since, fixedBy, notRaisedBy };
  }

  // An undo has to bring back the warnings of the run that this one replaces, too.
  const replaced = store.allRuns.filter(({ start }) => start.key === run.start.key);
  for (const entry of entriesOf(replaced))
    if (entry.since?.fixedBy && !run.entries.has(entry.id)) run.entries.set(entry.id, entry);
  store.addRun(run);
}

/** Shows again what a fix had ended, once that has been undone. Returns whether there was any. */
export function reviveUndone(runs: readonly Run[], stands: (journal: string) => boolean): boolean {
  const undone = entriesOf(runs).filter(({ since }) => since?.fixedBy && !stands(since.fixedBy));
  for (const entry of undone) entry.since = { ...entry.since, fixedBy: undefined };
  // The verdict of a fix's run was on the changed project.
  if (undone.length > 0) for (const run of runs) if (run.start.source === 'fix') run.check = undefined;
  return undone.length > 0;
}

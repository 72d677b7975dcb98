// How much of a run was seen. A report says "no warnings", and a gate passes, only if it was all.
import { plural } from '../protocol/plainText';
import { NEWEST_TESTED_NODE, type Notice, type Origin } from '../protocol/records';
import { CACHING_TOOLS, launcherOf } from './launchers';

/** The notices that mean that a warning may be missing altogether. */
const GAPS: Partial<Record<Notice, string>> = {
  childUnwatched: 'a process could not be watched',
  deprecationsOff: 'a process ran with deprecations off',
  targetNotLater: 'a process ran on a Node that is no older than the target',
  importsUnchecked: 'the imports of some modules could not be checked',
  depdOff: 'a package’s deprecations were switched off (NO_DEPRECATION)',
  deprecatedCallsCut: 'the budget for watching a deprecation’s callers was spent',
  removalsCut: 'the budget for watching a removal’s uses was spent',
  hookFailed: 'a hook on Node did not take or was lost',
  recordsDeleted: 'the run’s records were deleted from the temporary folder',
  badRecords: 'some records were unreadable',
  sitesCut: 'warnings were dropped at a limit',
  bytesCut: 'warnings were dropped at a limit',
};

/** The editor also has runs, or parts of them, that it could only read from the console. */
export const mayHideWarnings = (notice: Notice): boolean =>
  notice in GAPS || notice === 'noAgent' || notice === 'otherRuntime';

export interface Watched {
  readonly processes: number;
  /** Whether any process was more than a launcher. */
  readonly sawProgram: boolean;
  /** Why warnings may be missing, each as a clause. */
  readonly gaps: readonly string[];
  readonly notes: readonly string[];
}

export const gapsOfNotices = (notices: ReadonlySet<Notice>): string[] =>
  [...notices].flatMap((notice) => GAPS[notice] ?? []);

export function watchedOf(
  processes: readonly Origin[],
  notices: ReadonlySet<Notice>,
  command: { readonly program: string; readonly runsEveryTask: boolean },
): Watched {
  const launchers = processes.map(({ script }) => launcherOf(script));
  const sawProgram = launchers.includes(undefined);
  const gaps = new Set(gapsOfNotices(notices));
  if (processes.length === 0) gaps.add('no Node process was watched');
  else if (!sawProgram) gaps.add(`nothing but launchers was watched (${[...new Set(launchers)].join(', ')})`);

  const names = [...launchers, command.program.replace(/.*[\\/]/, '')];
  const caching = CACHING_TOOLS.filter((tool) => tool.launchers.some((name) => names.includes(name)));
  const notes = caching.map(({ title, variable }) =>
    command.runsEveryTask
      ? `${title} was told to run its tasks and not to replay them from its cache (${variable}).`
      : `A task that ${title} replayed from its cache was not watched. Set ${variable}=true to run them all.`,
  );
  const untested = processes.find(({ node = '' }) => parseInt(node.slice(1), 10) > NEWEST_TESTED_NODE)?.node;
  if (untested)
    notes.push(
      `Node ${untested} is newer than Node ${NEWEST_TESTED_NODE}, the newest that this release is tested on.`,
    );
  if (processes.length === 0)
    notes.push('No Node process was watched. The command ran none, or none could load the agent.');
  return { processes: processes.length, sawProgram, gaps: [...gaps], notes };
}

/** As in "3 warnings in 2 processes". */
export function tallyText({ processes, gaps }: Watched, warnings: number): string {
  const watched = plural(processes, 'process', 'processes');
  if (gaps.length === 0) return `${warnings > 0 ? plural(warnings, 'warning') : 'no warnings'} in ${watched}`;
  const seen =
    warnings > 0
      ? `${plural(warnings, 'warning')} in ${watched}, and there may be more`
      : `cannot tell from ${watched}`;
  return `${processes > 0 ? seen : 'cannot tell'}, as ${gaps.join(', and ')}`;
}

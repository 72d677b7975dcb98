// `--undo`, and the offer of it after a fix that was killed.
import { plain } from '../../model/labels';
import type { ProjectFolders } from '../../project/folders';
import { below } from '../../project/paths';
import { stateFolder } from '../../records/agentFile';
import { isRunning, journalsIn, type StoredJournal } from '../../remedy/fix/journals';
import type * as UndoModule from '../../remedy/fix/undo';

function lastJournalOf({ cwd }: ProjectFolders): StoredJournal | undefined {
  return journalsIn(stateFolder()).find(({ data }) => below(data.project, cwd) !== undefined);
}

/** Returns the exit code. */
export async function undoLastFix(project: ProjectFolders): Promise<number> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a plain run need not wait for it
  const { undo } = require('../../remedy/fix/undo') as typeof UndoModule;
  const { isRestored, notes } = await undo(lastJournalOf(project));
  const lines = [...notes, ...(isRestored ? ['node-warnings: the fix has been undone.'] : [])];
  process.stderr.write(lines.map((line) => `${plain(line)}\n`).join(''));
  return isRestored ? 0 : 1;
}

/** What the user has to know of a fix in this project that has not come to its end. */
export function unfinishedFixNote(project: ProjectFolders): string | undefined {
  const journal = lastJournalOf(project);
  if (!journal || journal.data.isFinished) return undefined;
  if (isRunning(journal)) return `Another fix is running in this project, as process ${journal.data.pid}.`;
  return `A fix was cut short, and may have left this project half changed. To restore it, run: node-warnings --undo. To keep it as it is, delete ${journal.folder}`;
}

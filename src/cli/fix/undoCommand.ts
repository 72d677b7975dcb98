// `--undo`, and the offer of it after a fix that was killed.
import { plain } from '../../report/words/labels';
import type { ProjectFolders } from '../../project/folders';
import { stateFolder } from '../../records/agentFile';
import { isRunning, lastJournalFor } from '../../remedy/fix/journals';
import type { FixNews } from '../../remedy/fix/messages';
import type * as UndoModule from '../../remedy/fix/undo';

/** Returns the exit code. */
export async function undoLastFix(project: ProjectFolders): Promise<number> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a plain run need not wait for it
  const { undoLast } = require('../../remedy/fix/undo') as typeof UndoModule;
  const { isRestored, notes } = await undoLast(stateFolder(), project);
  const lines = [...notes, ...(isRestored ? ['node-warnings: the fix has been undone.'] : [])];
  process.stderr.write(lines.map((line) => `${plain(line)}\n`).join(''));
  const summary = { text: notes.join(' '), hasChanged: isRestored, hasFailed: !isRestored };
  if (process.connected)
    await new Promise((resolve) => process.send?.({ summary } satisfies FixNews, resolve));
  return isRestored ? 0 : 1;
}

export const runningFixNote = (pid: number): string =>
  `Another fix is running in this project, as process ${pid}.`;

/** What the user has to know of a fix in this project that has not come to its end. */
export function unfinishedFixNote({ cwd }: ProjectFolders): string | undefined {
  const journal = lastJournalFor(stateFolder(), cwd);
  if (!journal || journal.data.isFinished) return undefined;
  if (isRunning(journal)) return runningFixNote(journal.data.pid);
  return `A fix was cut short, and may have left this project half changed. To restore it, run node-warnings --undo, or Undo Fix All in the editor. To keep it as it is, delete ${journal.folder}`;
}

// Takes a whole fix back.
import { existsSync } from 'node:fs';
import type { ProjectFolders } from '../../project/folders';
import { InstallFailure } from './install';
import { Journal } from './journal';
import { isRunning, JOURNAL_VERSION, lastJournalFor } from './journals';
import { lockProject } from './lock';
import { endOrphan } from '../tools/processTree';

export interface UndoResult {
  readonly isRestored: boolean;
  readonly notes: readonly string[];
}

const refused = (note: string): UndoResult => ({ isRestored: false, notes: [note] });
const stillRunning = (pid: number) => refused(`A fix is still running in this project, as process ${pid}.`);

/** For a fix that has ended, or was killed. */
export async function undoLast(stateFolder: string, { root, cwd }: ProjectFolders): Promise<UndoResult> {
  const rival = await lockProject(stateFolder, root);
  if (rival) return stillRunning(rival.pid);
  const stored = lastJournalFor(stateFolder, cwd);
  if (!stored) return refused('There is no fix to undo in this project.');
  const { folder, data } = stored;
  if (data.version !== JOURNAL_VERSION)
    return refused(`The last fix was made by another version of Node Warnings. Its copies are in ${folder}.`);
  // Release 0.3.0 takes no lock.
  if (isRunning(stored)) return stillRunning(data.pid);

  if (data.installer) await endOrphan(data.installer);
  const journal = new Journal(stored);
  if (!data.isFinished) journal.copies.mentionEarlier();
  const [newer] = data.isFinished ? journal.filesChangedSince : [];
  if (newer)
    return refused(
      `Nothing was undone, as ${newer} has changed since the fix. The files from before it are in ${folder}.`,
    );
  const files = journal.changedFiles;
  const { isRestored, notes } = await restoreAll(journal);
  const done = files.map((file) => `${existsSync(file) ? 'Restored' : 'Removed'} ${file}`);
  return { isRestored, notes: [...(isRestored ? done : []), ...notes] };
}

/** The journal stays if anything could not be restored, so that the next start offers it again. */
export async function restoreAll(journal: Journal): Promise<UndoResult> {
  try {
    await journal.restore();
    journal.discard();
    return { isRestored: true, notes: journal.copies.notes };
  } catch (error) {
    const what =
      error instanceof InstallFailure
        ? 'Your files are as they were, but the installed packages may not be'
        : `The files could not be restored from ${journal.folder}`;
    return {
      isRestored: false,
      notes: [
        ...journal.copies.notes,
        `${what}: ${(error as Error).message}`,
        'Undo the fix again once that is settled.',
      ],
    };
  }
}

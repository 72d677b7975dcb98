// What a fix keeps outside the project, so that it can be undone after it has ended, or been killed.
// Each fix has a folder with a journal.json, and a copy of each file that it may change.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { findProject } from '../../project/folders';
import type { Command } from '../types';
import { belongsTo } from './boundary';
import { isStillFixing, type ProcessMark } from '../tools/processes';

export const JOURNAL_VERSION = 1;
export const JOURNAL_FILE = 'journal.json';

export interface JournalEntry {
  readonly file: string;
  /** The name of its copy in the journal's folder. There is none if the file did not exist. */
  readonly copy?: string;
  /** The hash of what the fix last left in it. */
  readonly left: string;
  /**
   * Whose work is in that: only the fix's, also a package manager's, or also somebody else's.
   * Release 0.3.0 does not say, and took a save during an install for its own work.
   */
  readonly writer?: 'fix' | 'manager' | 'other';
}

export interface JournalData extends ProcessMark {
  readonly version: number;
  /** The root of the project in which the fix was started. */
  readonly project: string;
  readonly isFinished: boolean;
  readonly entries: readonly JournalEntry[];
  /** By the folder in which each runs. */
  readonly installs: Readonly<Record<string, Command>>;
  /** What an install would take for sound, though it is patched or cut short. A restore deletes these first. */
  readonly taintedFolders: readonly string[];
  readonly newFolders: readonly string[];
  /** The package manager that was started last. It lives on if the fix is killed. */
  readonly installer?: ProcessMark;
}

export interface StoredJournal {
  readonly folder: string;
  readonly data: JournalData;
}

export const journalHomeIn = (stateFolder: string): string => path.join(stateFolder, 'fixes');

/** Newest first. One that cannot be read was never complete, and so its fix had changed nothing. */
export function journalsIn(stateFolder: string): StoredJournal[] {
  const home = journalHomeIn(stateFolder);
  const names = fs.existsSync(home) ? fs.readdirSync(home).sort().reverse() : [];
  return names.flatMap((name) => {
    const folder = path.join(home, name);
    try {
      const data = JSON.parse(fs.readFileSync(path.join(folder, JOURNAL_FILE), 'utf8')) as JournalData;
      return typeof data.project === 'string' ? { folder, data } : [];
    } catch {
      return [];
    }
  });
}

/** Of the project that a folder is in. */
export function lastJournalFor(stateFolder: string, folder: string): StoredJournal | undefined {
  const { cwd, root } = findProject(folder);
  return journalsIn(stateFolder).find(
    ({ data }) => belongsTo(data.project, cwd) || belongsTo(data.project, root),
  );
}

export const isRunning = ({ data }: StoredJournal): boolean => !data.isFinished && isStillFixing(data);

export const wasCutShort = (journal: StoredJournal): boolean =>
  !journal.data.isFinished && !isRunning(journal);

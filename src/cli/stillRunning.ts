// The report does not wait for a daemon or a detached child, and so it says which processes it has left behind.
import * as path from 'node:path';
import { launcherOf } from '../baseline/launchers';
import { firstFew, oneLine } from '../protocol/plainText';
import type { Origin } from '../protocol/records';
import { isLiving } from '../remedy/tools/processes';

export function stillRunningNotes(processes: readonly Origin[]): string[] {
  // Windows gives an ended process's id to another at once.
  if (process.platform === 'win32') return [];
  const names = processes
    .filter(({ pid, script }) => pid !== undefined && isLiving(pid) && launcherOf(script) === undefined)
    .map(({ pid, script }) => `${oneLine(script ? path.basename(script) : 'node')} (process ${pid})`);
  if (names.length === 0) return [];
  const list = firstFew([...new Set(names)]);
  return [`The command has left ${list} running. Warnings from now on are not in this report.`];
}

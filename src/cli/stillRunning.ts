// The report does not wait for a daemon or a detached child, and so it says which processes it has left behind.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { launcherOf } from '../baseline/launchers';
import { splitOptions } from '../protocol/nodeOptions';
import { firstFew, oneLine } from '../protocol/plainText';
import { destinationOf } from '../protocol/preload';
import { isNodeBinary } from '../protocol/programs';
import type { Origin } from '../protocol/records';
import { isOwnRecordFolder } from '../records/windowFolder';
import { isLiving } from '../remedy/tools/processes';

export function stillRunningNotes(watched: readonly Origin[]): string[] {
  // Windows gives an ended process's id to another at once.
  if (process.platform === 'win32') return [];
  const names = [...watched, ...nodesStillStarting(watched)]
    .filter(({ pid, script }) => pid !== undefined && isLiving(pid) && launcherOf(script) === undefined)
    .map(({ pid, script }) => `${oneLine(script ? path.basename(script) : 'node')} (process ${pid})`);
  if (names.length === 0) return [];
  const list = firstFew([...new Set(names)]);
  return [`The command has left ${list} running. Warnings from now on are not in this report.`];
}

/** A daemon that was started at the very end has not yet loaded the agent. Only Linux shows its environment. */
function nodesStillStarting(watched: readonly Origin[]): Origin[] {
  if (!fs.existsSync('/proc/self/environ')) return [];
  const known = new Set(watched.map(({ pid }) => pid));
  return fs
    .readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > process.pid && !known.has(pid) && isNodeOfThisRun(pid))
    .map((pid) => ({ pid }));
}

function isNodeOfThisRun(pid: number): boolean {
  try {
    if (!isNodeBinary(fs.readlinkSync(`/proc/${pid}/exe`))) return false;
    const [, options = ''] =
      /(?:^|\0)NODE_OPTIONS=([^\0]*)/.exec(fs.readFileSync(`/proc/${pid}/environ`, 'utf8')) ?? [];
    const destinations = splitOptions(options).flatMap(({ required = '' }) => destinationOf(required) ?? []);
    return destinations.some(({ folder }) => isOwnRecordFolder(folder));
  } catch {
    // It has ended, or it is another user's.
    return false;
  }
}

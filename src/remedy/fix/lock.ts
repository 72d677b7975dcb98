// Lets one fix or undo at a time work in a project.
// Each process puts down a file of its own, and then looks for others. So none ever has to take over a stale lock.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { belongsTo, boundaryOf } from './boundary';
import { isStillFixing, ownMark, type ProcessMark } from '../tools/processes';

const LOCK_VERSION = 1;
const TRIES = 6;
const LONGEST_PAUSE_MS = 60;

export interface Lock extends ProcessMark {
  readonly version: number;
  readonly project: string;
}

const lockHomeIn = (stateFolder: string) => path.join(stateFolder, 'locks');

/** Holds the project until this process ends. Returns the lock that is in the way, if there is one. */
export async function lockProject(stateFolder: string, root: string): Promise<Lock | undefined> {
  const lock: Lock = { version: LOCK_VERSION, ...ownMark(), project: boundaryOf(root) };
  const file = path.join(lockHomeIn(stateFolder), `${randomUUID()}.json`);
  const release = () => fs.rmSync(file, { force: true });
  for (let tries = 1; ; tries++) {
    putDown(file, lock);
    const rival = rivalLock(stateFolder, root);
    if (!rival) break;
    release();
    if (tries === TRIES) return rival;
    // Two that start at the same moment see each other. Both step back, and the first to return wins.
    await sleep(Math.random() * LONGEST_PAUSE_MS);
  }
  process.once('exit', release);
  return undefined;
}

function putDown(file: string, lock: Lock): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    fs.writeFileSync(file, JSON.stringify(lock));
  } catch (error) {
    throw new Error(`cannot write the lock of a fix: ${(error as Error).message}`);
  }
}

/** The lock of another process that works in this project. Those of processes that have gone are removed. */
export function rivalLock(stateFolder: string, root: string): Lock | undefined {
  const [home, project] = [lockHomeIn(stateFolder), boundaryOf(root)];
  for (const name of fs.existsSync(home) ? fs.readdirSync(home) : []) {
    const lock = readLock(path.join(home, name));
    if (!lock || lock.pid === process.pid) continue;
    if (!belongsTo(lock.project, project) && !belongsTo(project, lock.project)) continue;
    if (isStillFixing(lock)) return lock;
    fs.rmSync(path.join(home, name), { force: true });
  }
  return undefined;
}

/** One that is still being written can be passed over, as its process has yet to look for ours. */
function readLock(file: string): Lock | undefined {
  try {
    const lock = JSON.parse(fs.readFileSync(file, 'utf8')) as Lock;
    return typeof lock.project === 'string' ? lock : undefined;
  } catch {
    return undefined;
  }
}

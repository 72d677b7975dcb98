// A command such as `npm test` is a tree of processes, and ending the first would leave the others running.
import { execFile, type ChildProcess } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { isSameProcess, type ProcessMark } from './processes';

const GRACE_MS = 5000;

/** Asks the process and all that it has started to end, and kills them if the process does not. */
export function endTree(child: ChildProcess): void {
  const { pid, exitCode, signalCode } = child;
  if (pid === undefined || exitCode !== null || signalCode !== null) return;
  if (process.platform === 'win32') {
    killOnWindows(pid, () => child.kill());
    return;
  }
  signalTree(pid, 'SIGTERM');
  const lastResort = setTimeout(() => signalTree(pid, 'SIGKILL'), GRACE_MS);
  child.once('exit', () => clearTimeout(lastResort));
}

/** Ends a package manager that a killed fix has left running, as it would write over the restore. */
export async function endOrphan(orphan: ProcessMark): Promise<void> {
  if (!isSameProcess(orphan)) return;
  if (process.platform === 'win32') killOnWindows(orphan.pid);
  else signalTree(orphan.pid, 'SIGKILL');
  const deadline = Date.now() + GRACE_MS;
  while (isSameProcess(orphan) && Date.now() < deadline) await sleep(20);
}

function killOnWindows(root: number, onDone?: () => void): void {
  execFile('taskkill', ['/pid', String(root), '/T', '/F'], { windowsHide: true }, () => onDone?.());
}

/** On a system with no `ps`, only the first process gets the signal. */
function signalTree(root: number, signal: NodeJS.Signals): void {
  execFile('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], (_, table) => {
    const rows = table.split('\n').map((row) => row.trim().split(/\s+/).map(Number));
    const tree = new Set([root]);
    for (const member of tree) for (const [pid, parent] of rows) if (pid && parent === member) tree.add(pid);
    for (const pid of tree) {
      try {
        process.kill(pid, signal);
      } catch {
        // It has ended by itself.
      }
    }
  });
}

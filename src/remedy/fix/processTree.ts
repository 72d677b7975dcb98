// A command such as `npm test` is a tree of processes, and ending the first would leave the others running.
import { execFile, type ChildProcess } from 'node:child_process';

const GRACE_MS = 5000;

/** Asks the process and all that it has started to end, and kills them if the process does not. */
export function endTree(child: ChildProcess): void {
  const { pid, exitCode, signalCode } = child;
  if (pid === undefined || exitCode !== null || signalCode !== null) return;
  if (process.platform === 'win32') {
    execFile('taskkill', ['/pid', String(pid), '/T', '/F'], { windowsHide: true }, () => child.kill());
    return;
  }
  signalTree(pid, 'SIGTERM');
  const lastResort = setTimeout(() => signalTree(pid, 'SIGKILL'), GRACE_MS);
  child.once('exit', () => clearTimeout(lastResort));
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

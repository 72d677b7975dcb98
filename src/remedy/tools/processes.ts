// Tells a process from a later one that the system has given the same id.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';

export interface ProcessMark {
  readonly pid: number;
  /** When it started, in the system's own terms. It is empty if the system did not say. */
  readonly started?: string;
}

interface Description {
  readonly started: string;
  readonly commandLine: string;
  /** It has ended, and its parent has not yet asked for its exit code. */
  readonly isZombie?: boolean;
}

const START_FIELD = 19;

const read = (file: string) => fs.readFileSync(`/proc/${file}`, 'utf8');

/** What Linux says of a process, from its state on. It throws if there is no such process. */
export function statFieldsOf(pid: number): string[] {
  const stat = read(`${pid}/stat`);
  // The fields follow the program's name, which may have spaces and brackets.
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

function fromProc(pid: number): Description {
  const fields = statFieldsOf(pid);
  return {
    started: `${read('sys/kernel/random/boot_id').trim()} ${fields[START_FIELD]}`,
    commandLine: read(`${pid}/cmdline`),
    isZombie: fields[0] === 'Z',
  };
}

function outputOf(program: string, ...args: readonly string[]): string {
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  return execFileSync(program, args, { env, stdio: 'pipe', timeout: 10_000, windowsHide: true })
    .toString()
    .trim();
}

function fromPs(pid: number): Description {
  const column = (name: string) => outputOf('ps', '-ww', '-o', `${name}=`, '-p', String(pid));
  return {
    started: column('lstart'),
    commandLine: column('command'),
    isZombie: column('stat').startsWith('Z'),
  };
}

function fromPowerShell(pid: number): Description {
  const script = `$p = Get-CimInstance Win32_Process -Filter 'ProcessId=${pid}'; $p.CreationDate.ToFileTimeUtc(); $p.CommandLine`;
  const [started = '', ...rest] = outputOf('powershell', '-NoProfile', '-Command', script).split(/\r?\n/);
  return { started, commandLine: rest.join(' ') };
}

function describe(pid: number): Description | undefined {
  try {
    if (process.platform === 'linux') return fromProc(pid);
    return process.platform === 'win32' ? fromPowerShell(pid) : fromPs(pid);
  } catch {
    return undefined;
  }
}

function exists(pid: number): boolean {
  try {
    return Number.isInteger(pid) && pid > 0 && process.kill(pid, 0);
  } catch (error) {
    // It is another user's.
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

export const isLiving = (pid: number): boolean => exists(pid) && !describe(pid)?.isZombie;

export const markOf = (pid: number): ProcessMark => ({ pid, started: describe(pid)?.started ?? '' });

let own: ProcessMark | undefined;
export const ownMark = (): ProcessMark => (own ??= markOf(process.pid));

/** Only if the system confirms it. */
export function isSameProcess({ pid, started }: ProcessMark): boolean {
  const found = started && exists(pid) ? describe(pid) : undefined;
  return found !== undefined && found.started === started && !found.isZombie;
}

/** Whether the process of another fix or undo is still there. Where the system does not say, its id has to do. */
export function isStillFixing(mark: ProcessMark): boolean {
  // In a container, each run can have the same id.
  if (mark.pid === process.pid || !exists(mark.pid)) return false;
  const found = describe(mark.pid);
  if (!found) return true;
  if (found.isZombie) return false;
  // Release 0.3.0 stored only the id.
  return mark.started ? found.started === mark.started : /--(?:fix|undo)\b/.test(found.commandLine);
}

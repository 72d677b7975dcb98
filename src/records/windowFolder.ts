import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { CONTROL_FILE, debuggedFile, type Control } from '../protocol/channel';
import { writeWhole } from './agentFile';

const NAME = /^node-warnings-(\d+)-[0-9a-f]{8}$/;

/** The folder's owner and mode keep it private, not its name. Loading `crypto` would slow the command's start. */
const randomName = () =>
  Math.floor(Math.random() * 2 ** 32)
    .toString(16)
    .padStart(8, '0');

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Whether this process has made it. */
export const isOwnRecordFolder = (folder: string): boolean =>
  NAME.exec(path.basename(path.dirname(folder)))?.[1] === String(process.pid);

export const removeFolder = (folder: string): void =>
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });

export const writeControl = (recordFolder: string, control: Control): void =>
  writeWhole(path.join(recordFolder, CONTROL_FILE), JSON.stringify(control));

/** The private folder that holds this window's record folders. */
export class WindowFolder {
  readonly path: string;

  constructor(private readonly parent = os.tmpdir()) {
    this.path = path.join(parent, `node-warnings-${process.pid}-${randomName()}`);
  }

  /** Makes the folder, again if the system has cleaned it away. */
  ensure(): void {
    const stats = fs.lstatSync(this.path, { throwIfNoEntry: false });
    if (!stats) fs.mkdirSync(this.path, { mode: 0o700 });
    else if (!isOwnFolder(stats)) throw new Error(`${this.path} is not a folder of this user's`);
  }

  /** Names a record folder. It is made only when its run starts, as a launch can be cancelled. */
  newRecordFolder(): string {
    return path.join(this.path, randomName());
  }

  holds(folder: string): boolean {
    return path.dirname(folder) === this.path;
  }

  /** Tells the agents of a process whether a debugger is attached to it. Only then do they use the inspector. */
  setDebugged(pid: number, isDebugged: boolean): void {
    const file = path.join(this.path, debuggedFile(pid));
    if (isDebugged) fs.writeFileSync(file, '');
    else fs.rmSync(file, { force: true });
  }

  /** Removes the folders of windows that crashed. */
  async sweep(): Promise<void> {
    for (const folder of this.abandonedAmong(await fs.promises.readdir(this.parent)))
      await fs.promises.rm(folder, { recursive: true, force: true });
  }

  /** The same for the command, which would start Node's thread pool for this alone. */
  sweepNow(): void {
    this.abandonedAmong(fs.readdirSync(this.parent)).forEach(removeFolder);
  }

  dispose(): void {
    removeFolder(this.path);
  }

  private abandonedAmong(names: readonly string[]): string[] {
    return names.flatMap((name) => {
      const pid = NAME.exec(name)?.[1];
      if (!pid || isAlive(Number(pid))) return [];
      const folder = path.join(this.parent, name);
      const stats = fs.lstatSync(folder, { throwIfNoEntry: false });
      return stats && isOwnFolder(stats) ? folder : [];
    });
  }
}

const isOwnFolder = (stats: fs.Stats) =>
  stats.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid);

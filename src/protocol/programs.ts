// Finds and reads the programs and scripts that a command line names. Only for systems other than Windows.

/** The functions of `fs` that are needed. The agent has its own, which no mock has replaced. */
export interface Disk {
  newBytes(size: number): Buffer;
  existsSync(file: string): boolean;
  statSync(file: string): { readonly mode: number; isFile(): boolean };
  accessSync(file: string, mode: number): void;
  realPath(file: string): string;
  openSync(file: string, flags: string, mode?: number): number;
  readSync(fd: number, bytes: Uint8Array, offset: number, length: number, position: number): number;
  writeSync(fd: number, text: string): number;
  closeSync(fd: number): void;
  mkdirSync(folder: string, options: { recursive: true }): unknown;
  renameSync(from: string, to: string): void;
}

/** A program that is about to start. */
export interface Start {
  readonly file: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly path: string;
}

const ANY_EXECUTE_BIT = 0o111;
const LONGEST_SCRIPT = 64 * 1024;

const modeOfFile = (disk: Disk, file: string) => {
  const stats = disk.existsSync(file) ? disk.statSync(file) : undefined;
  return stats?.isFile() ? stats.mode : undefined;
};

export const inFolder = (folder: string, file: string): string =>
  file.startsWith('/') ? file : `${folder || '.'}/${file}`;

/** The file that a shell would run for a name. */
export function findProgram(disk: Disk, name: string, { cwd, path }: Start): string | undefined {
  const folders = name.includes('/') ? [cwd] : path.split(':').map((folder) => inFolder(cwd, folder));
  const files = folders.map((folder) => inFolder(folder, name));
  return files.find((file) => (modeOfFile(disk, file) ?? 0) & ANY_EXECUTE_BIT);
}

/** Empty for anything but a plain file that can be read. */
export function startOfFile(disk: Disk, file: string, length = LONGEST_SCRIPT): string {
  try {
    if (modeOfFile(disk, file) === undefined) return '';
    const bytes = disk.newBytes(length);
    const fd = disk.openSync(file, 'r');
    try {
      return bytes.toString('utf8', 0, disk.readSync(fd, bytes, 0, length, 0));
    } finally {
      disk.closeSync(fd);
    }
  } catch {
    return '';
  }
}

/** The `#!` line of a script, or undefined for any other file. */
export const interpreterLineOf = (disk: Disk, file: string): string | undefined =>
  /^#!.*/.exec(startOfFile(disk, file, 200))?.[0];

/** By its real path, in which the name may have a version. */
export const isNodeBinary = (realPath: string): boolean => /\/node(?:js)?[\d.-]*$/.test(realPath);

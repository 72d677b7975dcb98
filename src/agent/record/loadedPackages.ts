import { importedUrls, requiredFiles } from '../observe/loads';

const IN_PACKAGE = /.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;

/** The name that the package of a file or a folder is installed as. */
export const packageNameIn = (path: string): string | undefined =>
  IN_PACKAGE.exec(path)?.[1]?.replace('\\', '/').slice(0, 214);

/** The packages that a thread is known to have loaded. Outside the command, that leaves out ES modules. */
export class LoadedPackages {
  private readonly folders = new Set<string>();
  private readonly names = new Set<string>();
  private fileCount = 0;

  /** The names that no earlier call has given. */
  news(): string[] {
    const files = [...requiredFiles(), ...importedUrls];
    if (files.length === this.fileCount) return [];
    this.fileCount = files.length;
    const known = this.names.size;
    for (const file of files) {
      const folder = file.slice(0, Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')));
      const name = this.folders.has(folder) ? undefined : packageNameIn(folder);
      this.folders.add(folder);
      if (name) this.names.add(name);
    }
    return [...this.names].slice(known);
  }
}

// The entry for Node differs only in that it sets up threads.
import { unzipSync } from 'fflate/browser';

/** A zip file, read only. Its paths have forward slashes, with none at either end. */
export class Zip {
  private readonly fileSizes = new Map<string, number>();
  private readonly folders = new Map<string, Set<string>>();

  constructor(private readonly bytes: Uint8Array) {
    unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        this.index(name, originalSize);
        // Nothing is unpacked until it is read.
        return false;
      },
    });
  }

  /** Undefined for what is not a file. */
  sizeOf(path: string): number | undefined {
    return this.fileSizes.get(path);
  }

  /** Undefined for what is not a folder. */
  namesIn(path: string): ReadonlySet<string> | undefined {
    return this.folders.get(path);
  }

  read(path: string): Buffer {
    const content = unzipSync(this.bytes, { filter: ({ name }) => name === path })[path];
    if (!content) throw new Error('its zip file does not hold it');
    return Buffer.from(content);
  }

  /** A zip need not list the folders that its files are in. */
  private index(entry: string, size: number): void {
    if (!entry.endsWith('/')) this.fileSizes.set(entry, size);
    const parts = entry.split('/');
    parts.forEach((name, depth) => {
      const folder = parts.slice(0, depth).join('/');
      const names = this.folders.get(folder) ?? new Set();
      if (name) names.add(name);
      this.folders.set(folder, names);
    });
  }
}

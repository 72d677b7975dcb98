// Yarn Plug'n'Play keeps each package in a zip file, and names a file in one as `a.zip/node_modules/a/index.js`.
import * as fs from 'node:fs';
import { Zip } from './zip';

const MOST_OPEN = 30;
const IN_ARCHIVE = /^(.*?\.zip)([\\/].*)$/;

export type Stats = Pick<fs.Stats, 'mtimeMs' | 'ctimeMs' | 'size' | 'isFile'>;

export const isArchived = (file: string): boolean => /\.zip[\\/]node_modules[\\/]/.test(file);

/** The part of `fs` that reads, for paths inside archives too. */
export class Archives {
  private readonly open = new Map<string, Zip>();

  stat(file: string): Stats | undefined {
    const [zip, inner] = this.split(file);
    if (!zip) return fs.statSync(file, { throwIfNoEntry: false });
    const size = zip.sizeOf(inner);
    if (size === undefined && !zip.namesIn(inner)) return undefined;
    // The times in Yarn's zips are all the same, and say nothing.
    return { mtimeMs: 0, ctimeMs: 0, size: size ?? 0, isFile: () => size !== undefined };
  }

  read(file: string): Buffer {
    const [zip, inner] = this.split(file);
    return zip ? zip.read(inner) : fs.readFileSync(file);
  }

  list(folder: string): Pick<fs.Dirent, 'name' | 'isDirectory'>[] {
    const [zip, inner] = this.split(folder);
    if (!zip) return fs.readdirSync(folder, { withFileTypes: true });
    return [...(zip.namesIn(inner) ?? [])].map((name) => ({
      name,
      isDirectory: () => zip.namesIn(`${inner}/${name}`) !== undefined,
    }));
  }

  close(): void {
    this.open.clear();
  }

  private split(file: string): [zip: Zip | undefined, inner: string] {
    const [, archive, inner = ''] = (isArchived(file) && IN_ARCHIVE.exec(file)) || [];
    return [archive ? this.opened(archive) : undefined, inner.split(/[\\/]/).filter(Boolean).join('/')];
  }

  private opened(archive: string): Zip | undefined {
    let zip = this.open.get(archive);
    if (zip || !fs.statSync(archive, { throwIfNoEntry: false })?.isFile()) return zip;
    if (this.open.size >= MOST_OPEN) this.close();
    this.open.set(archive, (zip = new Zip(fs.readFileSync(archive))));
    return zip;
  }
}

// Yarn Plug'n'Play keeps each package in a zip file, and names a file in one as `a.zip/node_modules/a/index.js`.
import * as fs from 'node:fs';
import type * as Libzip from '@yarnpkg/libzip';

const MOST_OPEN = 30;
const IN_ARCHIVE = /^(.*?\.zip)([\\/].*)$/;

type Inner = Parameters<Libzip.ZipFS['readdirSync']>[0];

export const isArchived = (file: string): boolean => /\.zip[\\/]node_modules[\\/]/.test(file);

/** The part of `fs` that reads, for paths inside archives too. */
export class Archives {
  private readonly open = new Map<string, Libzip.ZipFS>();

  stat(file: string): fs.Stats | undefined {
    const [zip, inner] = this.split(file);
    if (!zip) return fs.statSync(file, { throwIfNoEntry: false });
    return zip.existsSync(inner) ? zip.statSync(inner) : undefined;
  }

  read(file: string): Buffer {
    const [zip, inner] = this.split(file);
    return zip ? zip.readFileSync(inner) : fs.readFileSync(file);
  }

  list(folder: string): Pick<fs.Dirent, 'name' | 'isDirectory'>[] {
    const [zip, inner] = this.split(folder);
    return zip
      ? zip.readdirSync(inner, { withFileTypes: true })
      : fs.readdirSync(folder, { withFileTypes: true });
  }

  close(): void {
    this.open.forEach((zip) => zip.discardAndClose());
    this.open.clear();
  }

  private split(file: string): [zip: Libzip.ZipFS | undefined, inner: Inner] {
    const [, archive, inner = ''] = (isArchived(file) && IN_ARCHIVE.exec(file)) || [];
    return [archive ? this.opened(archive) : undefined, inner.replaceAll('\\', '/') as Inner];
  }

  private opened(archive: string): Libzip.ZipFS | undefined {
    let zip = this.open.get(archive);
    if (zip || !fs.statSync(archive, { throwIfNoEntry: false })?.isFile()) return zip;
    if (this.open.size >= MOST_OPEN) this.close();
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- few projects have archives
    const { ZipFS } = require('@yarnpkg/libzip') as typeof Libzip;
    this.open.set(archive, (zip = new ZipFS(fs.readFileSync(archive), { readOnly: true })));
    return zip;
  }
}

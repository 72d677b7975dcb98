import * as fs from 'node:fs';
import { decode } from '../protocol/text';
import { countCalls, isCallAt } from '../syntax/callPlaces';
import type { Site } from '../syntax/sites';
import { TextFile } from '../syntax/textFile';

/** Which calls stand in the project's files, whether they ran or not. Each file is read once. */
export class StandingCalls {
  private readonly byPath = new Map<string, TextFile | undefined>();
  private readonly byRealPath = new Map<string, TextFile>();

  /** A file with one of these sites is taken as it was when the site was found. */
  constructor(private readonly sites: readonly Site[]) {}

  isAt(call: string, site: Site): boolean {
    const file = this.read(site.file);
    return file !== undefined && isCallAt(file, call, site);
  }

  /** How often a call stands in a file, apart from those sites. */
  count(call: string, path: string, apartFrom: readonly Site[] = []): number {
    const file = this.read(path);
    if (!file) return 0;
    const inFile = apartFrom.filter((site) => this.read(site.file) === file);
    return countCalls(file, call, inFile);
  }

  private read(path: string): TextFile | undefined {
    if (!this.byPath.has(path)) this.byPath.set(path, this.load(path));
    return this.byPath.get(path);
  }

  /** After a rename, the old name may still lead to the file: by a link, or where case does not count. */
  private load(path: string): TextFile | undefined {
    try {
      if (!fs.statSync(path).isFile()) return undefined;
      const real = fs.realpathSync.native(path);
      const snapshot = this.sites.find(({ file }) => file === path)?.snapshot;
      const file =
        this.byRealPath.get(real) ?? new TextFile(real, snapshot?.text ?? decode(fs.readFileSync(real)));
      this.byRealPath.set(real, file);
      return file;
    } catch {
      // No run can load a call from a file that is missing or unreadable.
      return undefined;
    }
  }
}

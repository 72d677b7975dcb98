// Finds a report's places in the workspace. Its paths lead nowhere else, neither by `..` nor by a link.
import * as path from 'node:path';
import { excerptOfLine } from '../model/excerpts';
import type { Site } from '../model/warning';
import type { Files } from '../project/files';
import { below, toPath } from '../project/paths';
import { siteAt, siteOf } from '../syntax/sites';
import type { ReportedWarning } from './reportFormat';

const SAMPLE = 50;

export class Checkout {
  constructor(
    readonly files: Files,
    private readonly roots: readonly string[],
  ) {}

  /** Nothing is asked of the disk about a path outside, as that could be a share on the network. */
  fileAt(base: string, relative: string): string | undefined {
    const file = toPath(path.resolve(base, relative));
    if (file === undefined || !this.roots.some((root) => below(root, file))) return undefined;
    const real = this.files.real(file);
    const isInside = this.roots.some((root) => below(this.files.real(root), real));
    return isInside && this.files.isFile(file) ? this.files.spelled(file) : undefined;
  }

  /** A report does not say where its paths start. This is the first of the folders from which the most are found. */
  baseFor(warnings: readonly ReportedWarning[], folders: readonly string[]): string | undefined {
    const sample = warnings.filter(({ site }) => site).slice(0, SAMPLE);
    const scores = folders.map((folder) => sample.filter((each) => this.siteOf(each, folder)).length);
    return folders[scores.indexOf(Math.max(...scores))];
  }

  /** The reported line if it reads the same here, or else the only line that does. */
  siteOf({ site, excerpt, call }: ReportedWarning, base: string): Site | undefined {
    const name = site && this.fileAt(base, site.file);
    const file = name === undefined ? undefined : this.files.read(name);
    if (!site || !file) return undefined;
    if (excerpt === undefined) {
      const there = siteAt(file, site);
      return there.column === site.column && there.endColumn === site.endColumn ? there : undefined;
    }

    // The line may be indented anew.
    const columnIn = (text: string) =>
      !call || text.startsWith(call, site.column - 1) ? site.column : text.indexOf(call) + 1;
    const readsTheSame = (text: string) =>
      columnIn(text) > 0 && excerptOfLine(text, columnIn(text)) === excerpt;
    const [line, another] = readsTheSame(file.lines[site.line - 1] ?? '')
      ? [site.line]
      : file.lines.flatMap((text, index) => (readsTheSame(text) ? index + 1 : []));
    if (line === undefined || another !== undefined) return undefined;
    const column = columnIn(file.lines[line - 1] ?? '');
    const found = siteAt(file, { line, column });
    // A site need not be a call: it can be a word, or a line of package.json.
    const isWhole = !call || (found.column === column && found.call.startsWith(call));
    return isWhole ? found : siteOf(file, { line, column }, call);
  }
}

// Finds a report's places in the workspace. Its paths lead nowhere else, neither by `..` nor by a link.
import * as path from 'node:path';
import { excerptOfLine } from '../model/excerpts';
import type { Site } from '../model/warning';
import type { Files } from '../project/files';
import { below, toPath } from '../project/paths';
import type { Position } from '../protocol/frames';
import { siteAt, siteOf } from '../syntax/sites';
import type { TextFile } from '../syntax/textFile';
import type { ReportedWarning } from './reportFormat';

const SAMPLE = 50;
const LONGEST_SEARCH = 200;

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
    if (excerpt === undefined) return callBetween(file, site, site.endColumn ?? site.column);

    // The line may be indented anew.
    const columnIn = (text: string) =>
      !call || text.startsWith(call, site.column - 1) ? site.column : text.indexOf(call) + 1;
    const readsTheSame = (text: string) =>
      columnIn(text) > 0 && excerptOfLine(text, columnIn(text)) === excerpt;
    const [line, another] = readsTheSame(file.lines[site.line - 1] ?? '')
      ? [site.line]
      : file.lines.flatMap((text, index) => (readsTheSame(text) ? index + 1 : []));
    if (line === undefined || another !== undefined) return undefined;
    const start = { line, column: columnIn(file.lines[line - 1] ?? '') };
    if (!call) return siteAt(file, start);
    // A site need not be a call: it can be a word, or a line of package.json.
    return callBetween(file, start, start.column + call.length) ?? siteOf(file, start, call);
  }
}

/** Several calls can start at one column, as in `require('merge')()`. */
function callBetween(file: TextFile, { line, column }: Position, endColumn: number): Site | undefined {
  for (let at = column; at < Math.min(endColumn, column + LONGEST_SEARCH); at++) {
    const found = siteAt(file, { line, column: at });
    if (found.column === column && found.endColumn === endColumn) return found;
  }
  return undefined;
}

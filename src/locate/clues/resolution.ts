// A warning of Node's module resolver seldom has a useful stack, but its message names a package.json and the importer.
import * as path from 'node:path';
import { manifestIn } from '../../project/manifests';
import { resolvePackage } from '../../project/packages';
import { packageNameOf } from '../../project/paths';
import { stringsGivenAt } from '../../syntax/arguments';
import { callAt } from '../../syntax/calls';
import { importsOf } from '../../syntax/imports';
import { positionOf, type TextFile } from '../../syntax/textFile';
import { sourceFrameOf, type SourceFrame } from '../frames/sourceFrames';
import type { Clues } from './clues';

/** How each message gives the package's folder or package.json, the importing file, and what was asked of the package. */
const MESSAGES = new Map<string | undefined, RegExp>(
  Object.entries({
    DEP0128: /^Invalid 'main' field in '(?<where>.+?package\.json)' of /,
    DEP0151:
      /^(?:Package|No "main" .*? package\.json for) (?<where>.+?) (?:has a "main" field|resolving the main entry).*, imported from (?<importer>.+)\.$/m,
    DEP0155:
      /mapping "(?<request>.*?)" in the "(?<field>\w+)" .*? package at (?<where>.+?package\.json)(?: imported from (?<importer>.+))?\. Mapping/,
    DEP0166:
      /request "(?<request>.*?)" .*?in the "(?<field>\w+)" .*? package at (?<where>.+?package\.json)(?: imported from (?<importer>.+))?\.$/,
  }),
);

export interface Resolution {
  /** The first line of the package.json that Node was reading. */
  readonly manifest: SourceFrame;
  /** The field of it that Node was following. */
  readonly field: string;
  /** The specifier has a slash too many. Otherwise the package.json is at fault. */
  readonly isSpecifierAtFault: boolean;
  /** The first line of the importing file. Node does not name that for a `require`. */
  readonly importer?: SourceFrame;
  /** The `import` or `require` that has the specifier, unless that is computed. */
  readonly written?: SourceFrame;
}

export function resolutionOf(clues: Clues): Resolution | undefined {
  const { project, request } = clues;
  const parts = MESSAGES.get(request.code)?.exec(request.message)?.groups ?? {};
  const { where, field = 'main', request: subpath = '.' } = parts;
  const folder = where && project.pathOf(where.replace(/[\\/](?:package\.json)?$/, ''));
  if (!folder) return undefined;
  const startOf = (file: string) => sourceFrameOf(project, { file, line: 1, column: 1, mapped: true });
  const importer = parts.importer === undefined ? undefined : startOf(parts.importer);

  const asksForIt = (specifier: string, from: string): boolean => {
    if (field === 'imports') return specifier === subpath;
    const name = packageNameOf(specifier);
    if (!name || specifier !== name + subpath.slice(1)) return false;
    const found = resolvePackage(project.files, path.dirname(from), name);
    // A package can import itself by its name.
    return found
      ? found.folder === project.files.real(folder)
      : manifestIn(project.files, folder)?.name === name;
  };
  const written = importer
    ? importIn(clues, importer, asksForIt)
    : clues.findFrame(clues.callers, (file, at) =>
        specifiersAt(file, at).some((each) => asksForIt(each, file.path)),
      );

  const manifest = startOf(path.join(folder, 'package.json'));
  return { manifest, field, isSpecifierAtFault: /[\\/]{2}|\/$/.test(subpath), importer, written };
}

function importIn(
  clues: Clues,
  importer: SourceFrame,
  asksForIt: (specifier: string, from: string) => boolean,
): SourceFrame | undefined {
  const { project } = clues;
  const file = project.files.read(importer.file);
  // A tool may have run a temporary copy of the user's file, as Vite does with its config.
  const imports = file ? importsOf(file) : clues.ownCode.imports;
  const found = imports.find((each) => asksForIt(each.specifier, each.file.path));
  return (
    found &&
    sourceFrameOf(project, { file: found.file.path, ...positionOf(found.file, found.node.start ?? 0) })
  );
}

/** In a compiled module, a `require` maps to the string of an `import` statement, which is no call. */
function specifiersAt(file: TextFile, frame: SourceFrame): string[] {
  const statement = callAt(file, frame).around.find((node) => 'source' in node);
  const imported = importsOf(file).find(({ node }) => node === statement);
  return imported ? [imported.specifier] : stringsGivenAt(file, frame);
}

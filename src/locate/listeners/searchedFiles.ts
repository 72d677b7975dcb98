// The files in which a listener may be written.
import * as path from 'node:path';
import type { Files } from '../../project/files';
import { dependenciesOf, type Package } from '../../project/packages';
import type { TextFile } from '../../syntax/textFile';
import type { Clues } from '../clues/clues';
import { packagesOf } from '../frames/frameOrder';

const MOST_FILES = 5000;
const MOST_CHARACTERS = 48 * 1024 * 1024;
const SCRIPT = /\.[cm]?js$/;
const NEVER_LOADED = /^(?:node_modules|tests?|__tests__|examples?|docs?|\..*)$/;

/** The files that are known to have run, and the sources of the user's builds. */
export function loadedFiles({ project, request, ownCode }: Clues): TextFile[] {
  const { frames, loaded = [], required = [] } = request.stack;
  const names = [request.origin.script ?? '', ...frames.map(({ file }) => file), ...loaded, ...required];
  const files = [...new Set(names)].flatMap((name) => {
    const file = project.pathOf(name);
    return (file && project.files.isFile(file) && project.files.read(file)) || [];
  });
  return [...new Set([...ownCode.files, ...files])];
}

/** Nothing lists the ES modules of packages, nor what a test runner has loaded. These are the nearest packages' scripts. */
export function packageFiles(clues: Clues): TextFile[] {
  const { files } = clues.project;
  const starts = [...clues.imports.map((each) => each.package), ...packagesOf(clues.frames)];
  // A CommonJS file that had run would have been among the loaded ones.
  return filesOfPackages(files, withDependencies(files, starts)).sort(
    (a, b) => Number(a.path.endsWith('.cjs')) - Number(b.path.endsWith('.cjs')),
  );
}

export function filesOfPackages(files: Files, packages: Iterable<Package>): TextFile[] {
  const found: TextFile[] = [];
  let characters = 0;
  for (const { folder } of packages) {
    for (const script of scriptsIn(files, folder)) {
      if (found.length >= MOST_FILES || characters >= MOST_CHARACTERS) return found;
      const file = files.read(script);
      if (file) found.push(file);
      characters += file?.text.length ?? 0;
    }
  }
  return found;
}

/** The nearest first. */
function* withDependencies(files: Files, starts: readonly Package[]): Generator<Package> {
  const packages = new Map<string, Package>(starts.map((each) => [each.folder, each]));
  for (const each of packages.values()) {
    yield each;
    for (const next of dependenciesOf(files, each)) packages.set(next.folder, next);
  }
}

function scriptsIn(files: Files, folder: string): string[] {
  return files.remembered(`scripts ${folder}`, () =>
    files.list(folder).flatMap(({ name, isFolder }) => {
      if (isFolder) return NEVER_LOADED.test(name) ? [] : scriptsIn(files, path.join(folder, name));
      return SCRIPT.test(name) ? path.join(folder, name) : [];
    }),
  );
}

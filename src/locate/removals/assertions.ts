// Node prints where a module failed to parse, but keeps that from the error. So the imports are followed from the entry.
import * as path from 'node:path';
import type { Files } from '../../project/files';
import { fieldsOf, manifestIn, targetsOf } from '../../project/manifests';
import { resolvePackage } from '../../project/packages';
import { packageNameOf } from '../../project/paths';
import { isUse, type Frame } from '../../protocol/frames';
import { importsOf } from '../../syntax/imports';
import { positionOf, type TextFile } from '../../syntax/textFile';
import { Clues } from '../clues/clues';

export const ASSERTION_ERROR = "Unexpected identifier 'assert'";

const MOST_FILES = 3000;
const MAY_IMPORT = /\b(?:import|from)\b\s*[("'{*\w]/;

/** Gives a crash on `import … assert` the frame that it lacks. */
export function withUnparsedModule(clues: Clues): Clues {
  const { project, request } = clues;
  const { suspicion } = request.stack;
  const frame =
    suspicion && !isUse(suspicion.sighting) && request.message === ASSERTION_ERROR && findAssertion(clues);
  return frame ? new Clues(project, { ...request, stack: { frames: [frame], suspicion } }) : clues;
}

/** The first one that the program's imports lead to. */
function findAssertion({ project: { files }, ownCode }: Clues): Frame | undefined {
  const reached = new Set(ownCode.files.map((file) => file.path));
  for (const name of reached) {
    const file = reached.size <= MOST_FILES ? files.read(name) : undefined;
    if (!file || !MAY_IMPORT.test(file.text)) continue;
    const offset = assertionIn(file);
    if (offset !== undefined) return { file: name, ...positionOf(file, offset) };
    for (const { specifier } of importsOf(file))
      for (const target of filesNamedBy(files, path.dirname(name), specifier)) reached.add(target);
  }
  return undefined;
}

function assertionIn(file: TextFile): number | undefined {
  for (const { node } of importsOf(file)) {
    const statement = 'source' in node ? file.text.slice(node.start ?? 0, node.end ?? 0) : '';
    const index = statement.search(/(?<=['"]\s*)assert\s*\{/);
    if (index >= 0) return (node.start ?? 0) + index;
  }
  return undefined;
}

function filesNamedBy(files: Files, from: string, specifier: string): string[] {
  if (specifier.startsWith('.')) return [path.resolve(from, specifier)];
  const name = packageNameOf(specifier);
  const found = name && resolvePackage(files, from, name);
  if (!found) return [];

  const subpath = `.${specifier.slice(name.length)}`;
  const { exports, main = 'index.js' } = manifestIn(files, found.folder) ?? {};
  const entry = fieldsOf(exports)[subpath] ?? (subpath === '.' ? (exports ?? main) : subpath);
  const targets = targetsOf(entry, ['require', 'types', 'browser']);
  return targets.map((target) => path.join(found.folder, target));
}

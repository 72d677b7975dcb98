import * as path from 'node:path';
import { manifestIn } from '../../project/manifests';
import { resolvePackage } from '../../project/packages';
import { packageNameOf } from '../../project/paths';
import type { Project } from '../../project/project';
import { isInNodeModules } from '../../protocol/frames';
import { importsOf, type Import } from '../../syntax/imports';
import type { TextFile } from '../../syntax/textFile';
import { isBuildOutput, ownSourcesIn } from '../frames/bundles';
import { resolveSource } from '../frames/sourceFrames';
import { sourceMapOf } from '../frames/sourceMaps';

const MOST_FILES = 2000;
const EXTENSIONS = ['.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.tsx', '.jsx'];

export interface OwnCode {
  readonly files: readonly TextFile[];
  /** In the order in which Node evaluates them. */
  readonly imports: readonly Import[];
}

/** The user's `sources` and `scripts`, and all that they import by path. Builds give way to their sources. */
export function ownCode(project: Project, sources: readonly string[], scripts: readonly string[]): OwnCode {
  const seen = new Set<string>();
  const files: TextFile[] = [];
  const imports: Import[] = [];

  function visit(name: string | undefined, isSource: boolean): void {
    if (name === undefined || seen.has(name) || seen.size >= MOST_FILES) return;
    const file = project.ownFile(name);
    if (!file) return;
    seen.add(name);

    const map = isSource ? undefined : sourceMapOf(project.files, file);
    if (typeof map === 'object') {
      const own = map.sources.filter((source) => !source.includes('node_modules/'));
      for (const source of own) visit(resolveSource(project, source, map.folder), true);
    } else if (isBuildOutput(file)) {
      for (const source of ownSourcesIn(project, file)) visit(source, true);
    } else {
      files.push(file);
      for (const each of importsOf(file)) {
        imports.push(each);
        visit(resolveOwn(project, name, each.specifier), isSource);
      }
    }
  }
  for (const source of sources) visit(source, true);
  for (const script of scripts)
    visit(project.pathOf(script) ?? resolveSource(project, script, undefined), false);
  return { files, imports };
}

/** The file that an import names by its path, or as a package of the user's workspace. */
function resolveOwn(project: Project, from: string, specifier: string): string | undefined {
  if (specifier.startsWith('.')) return resolveFile(project, path.resolve(path.dirname(from), specifier));
  const name = packageNameOf(specifier);
  const linked = name && resolvePackage(project.files, path.dirname(from), name);
  const folder = linked && !isInNodeModules(linked.folder) ? project.pathOf(linked.folder) : undefined;
  if (!name || !folder) return undefined;
  const { exports, main } = manifestIn(project.files, folder) ?? {};
  const entry =
    specifier.slice(name.length) || [exports, main].find((each): each is string => typeof each === 'string');
  return resolveFile(project, path.join(folder, entry ?? ''));
}

function resolveFile({ files }: Project, base: string): string | undefined {
  const stems = [base, base.replace(/\.[cm]?js$/, ''), path.join(base, 'index')];
  const candidates = [base, ...stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))];
  return candidates.find((file) => files.isFile(file) && EXTENSIONS.includes(path.extname(file)));
}

// Node's loader warns of some kinds of import with no frame of the importer. Its imports are followed from the entry.
import * as path from 'node:path';
import { resolve as resolveExport } from 'resolve.exports';
import { manifestIn } from '../../project/manifests';
import { resolvePackage } from '../../project/packages';
import { packageNameOf } from '../../project/paths';
import type { Project } from '../../project/project';
import type { Frame } from '../../protocol/frames';
import type { TextFile } from '../../syntax/textFile';

const MOST_FILES = 4000;
/** Parsing thousands of files would take seconds. */
const LOAD =
  /(?<=^|[;}])[ \t]*(?<fixed>(?:import|export)\b(?:[\w$\s{},*]{0,4000}?from)?)\s*['"](?<a>[^'"\n]+)['"]|\b(?<call>import|require)\(\s*['"](?<b>[^'"\n]+)['"]/gm;

interface Load {
  readonly specifier: string;
  readonly how: 'static' | 'import' | 'require';
  readonly place: Frame;
}

/** A file, with the loads that lead to it, innermost first. */
interface Reached {
  readonly file: string;
  readonly by: readonly Load[];
}

const isCertain = (loads: readonly Load[]) => loads.every(({ how }) => how === 'static');

/**
 * The import inside a package that passes the test, and those that lead to it, innermost first. A call such as
 * `import()` need not have run, so what only calls lead to counts only if it is all in one package.
 */
export function importInPackages(
  project: Project,
  entries: readonly string[],
  isCause: (specifier: string) => boolean,
): Frame[] {
  const reached = new Map<string, Reached>(entries.map((file) => [file, { file, by: [] }]));
  const found: (readonly Load[])[] = [];
  for (const { file, by } of reached.values()) {
    for (const load of loadsIn(project.files.read(file))) {
      const way = [load, ...by];
      if (load.how !== 'require' && isCause(load.specifier)) found.push(way);
      const next = reached.size < MOST_FILES ? resolve(project, file, load) : undefined;
      if (next && !reached.has(next)) reached.set(next, { file: next, by: way });
    }
  }
  const ownerOf = ([load]: readonly Load[]) => load && project.ownerOf(load.place.file);
  const folders = new Set(found.map(ownerOf).map((owner) => (typeof owner === 'object' ? owner.folder : '')));
  const way = found.find(isCertain) ?? (folders.size === 1 ? found[0] : undefined) ?? [];
  return way.map(({ place }) => place);
}

function loadsIn(file: TextFile | undefined): Load[] {
  if (!file) return [];
  return [...file.text.matchAll(LOAD)].map(({ groups = {}, index, 0: text }) => ({
    specifier: groups.a ?? groups.b ?? '',
    how: groups.fixed ? 'static' : groups.call === 'import' ? 'import' : 'require',
    // Few of these are ever asked for.
    get place() {
      const before = file.text.slice(0, index + text.search(/\S/)).split('\n');
      return { file: file.path, line: before.length, column: (before.at(-1)?.length ?? 0) + 1, mapped: true };
    },
  }));
}

function resolve({ files }: Project, from: string, { specifier, how }: Load): string | undefined {
  const scriptAt = (base: string) =>
    [base, `${base}.js`, path.join(base, 'index.js')].find(
      (file) => /\.[cm]?js$/.test(file) && files.isFile(file),
    );
  if (specifier.startsWith('.')) return scriptAt(path.resolve(path.dirname(from), specifier));

  const name = packageNameOf(specifier);
  const folder = name && resolvePackage(files, path.dirname(from), name)?.folder;
  if (!name || !folder) return undefined;
  const manifest = manifestIn(files, folder) ?? {};
  const subpath = `.${specifier.slice(name.length)}`;
  const plain = subpath === '.' && typeof manifest.main === 'string' ? manifest.main : subpath;
  try {
    const exported = resolveExport({ ...manifest, name }, subpath, {
      require: how === 'require',
    });
    return scriptAt(path.join(folder, exported?.[0] ?? plain));
  } catch {
    // The package does not export it.
    return undefined;
  }
}

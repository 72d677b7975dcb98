import * as path from 'node:path';
import type { Node } from '@babel/types';
import { isInNodeModules } from '../protocol/frames';
import { isBuildOutput, ownSourcesIn } from './bundles';
import { perFile, type TextFile } from './files';
import { manifestIn, resolvePackage } from './packages';
import { packageNameOf } from './paths';
import type { Project } from './project';
import { resolveSource } from './sourceFrames';
import { sourceMapOf } from './sourceMaps';
import { childrenOf, syntaxOf } from './syntax';

const MOST_FILES = 2000;
const EXTENSIONS = ['.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.tsx', '.jsx'];

export interface Import {
  readonly specifier: string;
  readonly file: TextFile;
  readonly node: Node;
}

function specifierOf(node: Node): string | undefined {
  switch (node.type) {
    case 'ImportDeclaration':
      return node.importKind === 'type' ? undefined : node.source.value;
    case 'ExportAllDeclaration':
    case 'ExportNamedDeclaration':
      return node.exportKind === 'type' ? undefined : node.source?.value;
    case 'TSExternalModuleReference':
      return node.expression.value;
    case 'CallExpression': {
      const { callee, arguments: args } = node;
      const loads = callee.type === 'Import' || (callee.type === 'Identifier' && callee.name === 'require');
      return loads && args[0]?.type === 'StringLiteral' ? args[0].value : undefined;
    }
    default:
      return undefined;
  }
}

/** In source order, without imports of types alone. */
const importsOf = perFile((file): Import[] => {
  const imports: Import[] = [];
  const pending = [syntaxOf(file)];
  for (let node; (node = pending.pop());) {
    const specifier = specifierOf(node);
    if (specifier !== undefined) imports.push({ specifier, file, node });
    else for (const child of childrenOf(node)) pending.push(child);
  }
  return imports.sort((a, b) => (a.node.start ?? 0) - (b.node.start ?? 0));
});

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
    const file = project.ownerOf(name) === 'user' ? project.files.read(name) : undefined;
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

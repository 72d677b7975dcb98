import * as path from 'node:path';
import type { Node } from '@babel/types';
import { siteOf } from './callRange';
import { perFile, type TextFile } from './files';
import type { Project } from './project';
import { resolveSource } from './sourceFrames';
import { sourceMapOf } from './sourceMaps';
import { childrenOf, positionOf, syntaxOf } from './syntax';
import type { Site } from './types';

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

export function siteOfImport({ file, node }: Import): Site {
  const start = node.start ?? 0;
  return siteOf(file, positionOf(file, start), file.text.slice(start, node.end ?? start));
}

/** The imports in the user's scripts, in the order in which Node evaluates them. Builds give way to their sources. */
export function userImports(project: Project, scripts: readonly string[]): Import[] {
  const seen = new Set<string>();
  const found: Import[] = [];

  function visit(name: string | undefined, isSource: boolean): void {
    if (name === undefined || seen.has(name) || seen.size >= MOST_FILES) return;
    seen.add(name);
    const file = project.ownerOf(name) === 'user' ? project.files.read(name) : undefined;
    if (!file) return;

    const map = isSource ? undefined : sourceMapOf(project.files, file);
    if (typeof map === 'object') {
      for (const source of map.sources) visit(resolveSource(project, source, map.folder), true);
      return;
    }
    for (const each of importsOf(file)) {
      found.push(each);
      if (each.specifier.startsWith('.')) visit(resolveRelative(project, name, each.specifier), isSource);
    }
  }
  for (const script of scripts) visit(project.pathOf(script), false);
  return found;
}

function resolveRelative({ files }: Project, from: string, specifier: string): string | undefined {
  const base = path.resolve(path.dirname(from), specifier);
  const stems = [base, base.replace(/\.[cm]?js$/, ''), path.join(base, 'index')];
  const candidates = [base, ...stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))];
  return candidates.find((file) => files.isFile(file) && EXTENSIONS.includes(path.extname(file)));
}

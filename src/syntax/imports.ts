import type { Node } from '@babel/types';
import { childrenOf } from './nodes';
import { syntaxOf } from './parse';
import { perFile, type TextFile } from './textFile';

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
export const importsOf = perFile((file): Import[] => {
  const imports: Import[] = [];
  const pending = [syntaxOf(file)];
  for (let node; (node = pending.pop());) {
    const specifier = specifierOf(node);
    if (specifier !== undefined) imports.push({ specifier, file, node });
    else for (const child of childrenOf(node)) pending.push(child);
  }
  return imports.sort((a, b) => (a.node.start ?? 0) - (b.node.start ?? 0));
});

/** What the code at a position loads. In a compiled module, a `require` maps to an `import` statement. */
export function specifierAt(code: string, line: number, column: number): string | undefined {
  const loadAt = (at: number) =>
    /^(?:require\(\s*|import\b[^'"]*)['"]([^'"]+)/.exec(code.slice(at, at + 300))?.[1];
  // A loader's wrapper shifts the columns of the first line.
  const only =
    line === 1 && code.indexOf('require(') === code.lastIndexOf('require(') ? code.indexOf('require(') : -1;
  return loadAt(column - 1) ?? (only < 0 ? undefined : loadAt(only));
}

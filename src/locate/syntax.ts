import { parse } from '@babel/parser';
import type { Node } from '@babel/types';
import type { Position } from '../protocol/frames';
import { LIMITS } from '../protocol/limits';
import { perFile, type TextFile } from './files';

/** Undefined for a file that is too large, or is not JavaScript or TypeScript. */
export const syntaxOf = perFile(({ path, text }): Node | undefined => {
  if (text.length > LIMITS.parsedBytes) return undefined;
  try {
    return parse(text, {
      sourceType: 'unambiguous',
      errorRecovery: true,
      attachComment: false,
      allowReturnOutsideFunction: true,
      plugins: [
        'decorators-legacy',
        ...(/\.[cm]?ts$/.test(path) ? [] : ['jsx' as const]),
        ...(/\.[cm]?tsx?$/.test(path) ? ['typescript' as const] : []),
      ],
    }).program;
  } catch {
    return undefined;
  }
});

const isNode = (value: unknown): value is Node => typeof (value as Partial<Node> | null)?.type === 'string';

export function childrenOf(node: Node): Node[] {
  return Object.values(node).flatMap((value: unknown) =>
    (Array.isArray(value) ? value : [value]).filter(isNode),
  );
}

/** The nodes around an offset, innermost first. */
export function nodesAt(root: Node, offset: number): Node[] {
  const holds = (node: Node | undefined) => node && (node.start ?? 0) <= offset && offset < (node.end ?? 0);
  const nodes: Node[] = [];
  for (let node: Node | undefined = root; node;) {
    nodes.push(node);
    const isBlock: boolean = node.type === 'Program' || node.type === 'BlockStatement';
    node = (isBlock ? [lastStartingBy((node as { body: Node[] }).body, offset)] : childrenOf(node)).find(
      holds,
    );
  }
  return nodes.reverse();
}

/** A binary search, as a file with thousands of sites has thousands of statements. */
function lastStartingBy(statements: readonly Node[], offset: number): Node | undefined {
  let [low, high] = [0, statements.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((statements[middle]?.start ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return statements[low - 1];
}

const lineStartsOf = perFile(({ text }) => [
  0,
  ...[...text.matchAll(/\r\n|\r|\n/g)].map((m) => m.index + m[0].length),
]);

export const offsetOf = (file: TextFile, { line, column }: Position): number =>
  (lineStartsOf(file)[line - 1] ?? 0) + column - 1;

export function positionOf(file: TextFile, offset: number): Position {
  const starts = lineStartsOf(file);
  const next = starts.findIndex((start) => start > offset);
  const line = next < 0 ? starts.length : next;
  return { line, column: offset - (starts[line - 1] ?? 0) + 1 };
}

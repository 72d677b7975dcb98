import type * as Parser from '@babel/parser';
import type { CallExpression, NewExpression, Node } from '@babel/types';

export type Call = CallExpression | NewExpression;

export const isCall = (node: Node): node is Call =>
  node.type === 'CallExpression' || node.type === 'NewExpression';

/** All the nodes of a file, outer ones first. Undefined if it has a syntax error. */
export function nodesOf(text: string, fileName: string): Node[] | undefined {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the parser loads on first use
  const { parse } = require('@babel/parser') as typeof Parser;
  const plugins: Parser.ParserPlugin[] = ['decorators-legacy'];
  if (/\.[cm]?tsx?$/.test(fileName)) plugins.push('typescript');
  if (!/\.[cm]?ts$/.test(fileName)) plugins.push('jsx');
  try {
    const options = {
      sourceType: 'unambiguous',
      allowReturnOutsideFunction: true,
      attachComment: false,
    } as const;
    return descendants(parse(text, { ...options, plugins }).program);
  } catch {
    return undefined;
  }
}

export function partsOf(node: Node): Node[] {
  const isNode = (value: unknown): value is Node => typeof (value as Partial<Node> | null)?.type === 'string';
  return (Object.values(node) as unknown[]).flat().filter(isNode);
}

export function descendants(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) for (const part of partsOf(node)) nodes.push(part);
  return nodes;
}

export function keyName(key: Node, computed = false): string | undefined {
  if (key.type === 'StringLiteral') return key.value;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

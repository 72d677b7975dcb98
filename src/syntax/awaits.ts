import type { Node } from '@babel/types';
import { childrenOf, isFunction } from './nodes';
import { syntaxOf } from './parse';
import { siteOfNode, type Site } from './sites';
import { perFile } from './textFile';

export const topLevelAwaits = perFile((file): Site[] => {
  const found: Site[] = [];
  const pending = file.text.includes('await') ? [syntaxOf(file)] : [];
  for (let node; (node = pending.pop());) {
    if (isAwaiting(node)) found.push(siteOfNode(file, node));
    if (!isFunction(node)) for (const child of childrenOf(node)) pending.push(child);
  }
  return found;
});

const isAwaiting = (node: Node) =>
  node.type === 'AwaitExpression' ||
  (node.type === 'ForOfStatement' && node.await) ||
  (node.type === 'VariableDeclaration' && node.kind === 'await using');

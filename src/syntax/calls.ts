// Reads the call that a frame stands at.
import type { Node, VariableDeclarator } from '@babel/types';
import type { Position } from '../protocol/frames';
import { isCall, lastNameOf, nameOf, nodesAt, type Call } from './nodes';
import { syntaxOf } from './parse';
import { offsetOf, type TextFile } from './textFile';

/** The call at a position, if its statement has one there, and all the nodes around it, innermost first. */
export function callAt(file: TextFile, position: Position): { call?: Call; around: readonly Node[] } {
  const root = syntaxOf(file);
  const around = root ? nodesAt(root, offsetOf(file, position)) : [];
  const nearest = around.find((node) => isCall(node) || node.type.endsWith('Statement'));
  return { call: nearest && isCall(nearest) ? nearest : undefined, around };
}

/** The nearest declaration of a variable in the blocks among these nodes. */
export function declarationOf(name: string, around: readonly Node[]): VariableDeclarator | undefined {
  return around.map((node) => declarationsIn(node).get(name)).find(Boolean);
}

/** Kept, as a block may have thousands of statements, and as many names to look up. */
const declarations = new WeakMap<Node, ReadonlyMap<string | undefined, VariableDeclarator>>();

function declarationsIn(block: Node): ReadonlyMap<string | undefined, VariableDeclarator> {
  if (block.type !== 'BlockStatement' && block.type !== 'Program') return new Map();
  const known = declarations.get(block);
  if (known) return known;
  const declarators = block.body
    .map((node) => (node.type === 'ExportNamedDeclaration' && node.declaration) || node)
    .flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : []));
  const byName = new Map(declarators.reverse().map((each) => [nameOf(each.id), each]));
  declarations.set(block, byName);
  return byName;
}

/** Whether the call at a position is of a function with one of these names, or is given such a function. */
export function namesFunctionAt(file: TextFile, position: Position, names: readonly string[]): boolean {
  const { call } = callAt(file, position);
  const parts = call ? [call.callee, ...call.arguments] : [];
  return parts.some((part) => names.includes(lastNameOf(part) ?? ''));
}

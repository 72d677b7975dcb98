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
  return around
    .flatMap((node) => (node.type === 'BlockStatement' || node.type === 'Program' ? node.body : []))
    .map((node) => (node.type === 'ExportNamedDeclaration' && node.declaration) || node)
    .flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : []))
    .find(({ id }) => nameOf(id) === name);
}

/** Whether the call at a position is of a function with one of these names, or is given such a function. */
export function namesFunctionAt(file: TextFile, position: Position, names: readonly string[]): boolean {
  const { call } = callAt(file, position);
  const parts = call ? [call.callee, ...call.arguments] : [];
  return parts.some((part) => names.includes(lastNameOf(part) ?? ''));
}

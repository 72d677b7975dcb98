// Reads the call that a frame stands at.
import type { Node, VariableDeclarator } from '@babel/types';
import type { Position } from '../protocol/frames';
import { isCall, nameOf, nodesAt, type Call } from './nodes';
import { syntaxOf } from './parse';
import { offsetOf, type TextFile } from './textFile';

/** How many variables and spreads an option is followed through. */
const DEEPEST = 3;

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
    .flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : []))
    .find(({ id }) => nameOf(id) === name);
}

/** `rmdir` for both `rmdir` and `fs.rmdir`. */
const lastNameOf = (node: Node) => nameOf('property' in node ? node.property : node);

/** Whether the call at a position is of a function with one of these names, or is given such a function. */
export function namesFunctionAt(file: TextFile, position: Position, names: readonly string[]): boolean {
  const { call } = callAt(file, position);
  const parts = call ? [call.callee, ...call.arguments] : [];
  return parts.some((part) => names.includes(lastNameOf(part) ?? ''));
}

/** Whether the call at a position is given the name of an event, other than to emit it. */
export function givesEventAt(file: TextFile, position: Position, event: string): boolean {
  const { call } = callAt(file, position);
  if (!call || /^(?:emit|dispatch|trigger)/.test(lastNameOf(call.callee) ?? '')) return false;
  return call.arguments.some((each) => each.type === 'StringLiteral' && each.value === event);
}

/** Whether the call at a position turns an option on, as `run(file, { shell: true })` does. */
export function givesOptionAt(file: TextFile, position: Position, option: string): boolean {
  const { call, around } = callAt(file, position);

  function hasOption(node: Node | null | undefined, depth: number): boolean {
    if (!node || depth > DEEPEST) return false;
    if (node.type === 'Identifier') return hasOption(declarationOf(node.name, around)?.init, depth + 1);
    if (node.type !== 'ObjectExpression') return false;
    return node.properties.some((part) => {
      if (part.type === 'SpreadElement') return hasOption(part.argument, depth + 1);
      return part.type === 'ObjectProperty' && nameOf(part.key) === option && isChosenHere(part.value);
    });
  }
  /** Not `false`, and not someone else's choice, as in `{ shell: options.shell }` or `{ shell }`. */
  function isChosenHere(value: Node): boolean {
    if (value.type === 'BooleanLiteral') return value.value;
    return lastNameOf(value) !== option;
  }

  return call?.arguments.some((each) => hasOption(each, 0)) === true;
}

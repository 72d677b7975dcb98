// What is left of an expression when it is reformatted, its variables are renamed, or its file is moved.
import type { Node } from '@babel/types';
import { isCallee, type Code } from '../../syntax/code';
import { childrenOf, isCall, isFunction, isMember, nameOf, textValueOf } from '../../syntax/nodes';
import { lineStartsIn } from '../../syntax/textFile';

export function shapeOf(node: Node, code: Code): string {
  const [origin] = code.originsOf(node);
  if (origin !== undefined) return origin;
  const text = textValueOf(node);
  if (text !== undefined) return JSON.stringify(text);
  if (node.type === 'NumericLiteral' || node.type === 'BooleanLiteral') return String(node.value);
  if (node.type === 'Identifier' || node.type === 'ThisExpression' || isFunction(node)) return '_';

  const of = (part: Node) => shapeOf(part, code);
  if (isMember(node)) return `${of(node.object)}.${nameOf(node.property, node.computed) ?? '[]'}`;
  if (node.type === 'ObjectProperty') return `${nameOf(node.key, node.computed)}:${of(node.value)}`;
  if (node.type === 'VariableDeclarator') return node.init ? of(node.init) : '_';
  if (node.type === 'ObjectExpression') return `{${node.properties.map(of).sort().join()}}`;
  return `${node.type}${'operator' in node ? node.operator : ''}(${childrenOf(node).map(of).join()})`;
}

/** What is done with an expression in its statement. It tells apart two that have the same shape. */
export function contextOf(node: Node, code: Code): string {
  const around = withinStatement(node, code).filter(({ type }) => /Expression$|Declarator$/.test(type));
  return shapeOf(around.at(-1) ?? node, code);
}

function withinStatement(node: Node, code: Code): Node[] {
  const nodes = code.outwardFrom(node);
  return nodes.slice(
    0,
    nodes.findIndex((each) => isFunction(each) || /Statement$|Declaration$|^Program$/.test(each.type)),
  );
}

/**
 * The name of what a call calls or a member reads: `rmdir`, or `assets[]` for a computed member. Undefined
 * where that is only a local variable.
 */
export function headOf(node: Node, code: Code): string | undefined {
  const target = isCall(node) ? node.callee : node;
  const [origin] = code.originsOf(target);
  if (origin !== undefined) return origin.split('.').at(-1);
  if (!isMember(target)) return undefined;
  const name = nameOf(target.property, target.computed);
  const owner = name === undefined ? headOf(target.object, code) : undefined;
  return owner === undefined ? name : `${owner}[]`;
}

/** The calls, and the members that are not called, outer ones first. */
export const expressionsIn = (code: Code): Node[] =>
  code.nodes.filter((node) => isCall(node) || (isMember(node) && !isCallee(node, code)));

/** The expression that a frame's position stands for. V8 gives the position of its name, or of its statement. */
export function expressionAt(code: Code, line: number, column: number): Node | undefined {
  const offset = (lineStartsIn(code.text)[line - 1] ?? Infinity) + column - 1;
  const innermost = code.nodes
    .filter(({ start, end }) => (start ?? 0) <= offset && offset < (end ?? 0))
    .at(-1);
  const around = innermost ? withinStatement(innermost, code) : [];
  const expressions = new Set(expressionsIn(code));
  const holder = around
    .map((node) => (node.type === 'AssignmentExpression' ? node.left : node))
    .find((node) => expressions.has(node));
  const later = [...expressions].filter(
    ({ start, loc }) => loc?.start.line === line && (start ?? 0) >= offset,
  );
  return holder ?? later.sort((a, b) => (a.start ?? 0) - (b.start ?? 0))[0];
}

import type { Node } from '@babel/types';
import type { Code } from '../../syntax/code';
import { isFunction, isMember, nameOf } from '../../syntax/nodes';

/** The property in Node's warning of a circular `require`. */
export const missingExportIn = (message: string): string | undefined =>
  /^Accessing non-existent property '([\w$]+)' of module exports/.exec(message)?.[1];

/** The assignments to a property that a file makes as it loads. */
export function earlyDefinitions(code: Code, property: string): Node[] {
  const setsProperty = (node: Node) =>
    node.type === 'AssignmentExpression' &&
    isMember(node.left) &&
    nameOf(node.left.property, node.left.computed) === property;
  return code.nodes.filter((node) => setsProperty(node) && !code.outwardFrom(node).some(isFunction));
}

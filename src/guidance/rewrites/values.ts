// What the text of a file shows for certain about an argument.
import type { Node } from '@babel/types';
import type { Code } from '../../syntax/code';
import { isCall, isFunction, isMember, nameOf, withoutCasts } from '../../syntax/nodes';

const DEEPEST = 8;

/** The expression itself, or for a variable that is given only one value, that. */
export function sourceOf(expression: Node, code: Code, depth = 0): Node {
  const node = withoutCasts(expression);
  if (node.type === 'AwaitExpression') return sourceOf(node.argument, code, depth);
  const [value, another] = code.scopes.variableOf(node)?.values ?? [];
  const isKnown = value?.node && !another && value.keys.length === 0 && depth < DEEPEST;
  return isKnown ? sourceOf(value.node, code, depth + 1) : node;
}

/** Whether an expression is what one of these functions returned. */
export function isResultOf(api: RegExp, expression: Node | undefined, code: Code): boolean {
  const source = expression && sourceOf(expression, code);
  return source !== undefined && isCall(source) && api.test(code.apiOf(source.callee) ?? '');
}

/** Whether a variable is an item of such a result, in a loop or in the callback of an array's method. */
export function isItemOf(api: RegExp, expression: Node, code: Code): boolean {
  const item = withoutCasts(expression);
  if (isMember(item)) return item.computed && isResultOf(api, item.object, code);
  const { declaration, values = [] } = code.scopes.variableOf(item) ?? {};
  const [, parent, outer, loop] = declaration && values.length === 1 ? code.outwardFrom(declaration) : [];
  if (loop?.type === 'ForOfStatement' && loop.left === outer) return isResultOf(api, loop.right, code);
  const isFirstParameter =
    parent && isFunction(parent) && 'params' in parent && parent.params[0] === declaration;
  const method = isFirstParameter && outer && isCall(outer) ? outer.callee : undefined;
  if (!method || !isMember(method)) return false;
  const visitsItems = /^(?:map|flatMap|forEach|filter|find|some|every)$/.test(nameOf(method.property) ?? '');
  return visitsItems && isResultOf(api, method.object, code);
}

export function typeOf(expression: Node, code: Code, depth = 0): 'number' | 'string' | 'object' | undefined {
  const node = sourceOf(expression, code);
  if (
    node.type === 'NumericLiteral' ||
    isResultOf(/^(?:Math\.\w+|Number|parseInt|Buffer\.byteLength)$/, node, code)
  )
    return 'number';
  if (
    /^(?:String|Template)Literal$/.test(node.type) ||
    isResultOf(/^(?:String|JSON\.stringify)$/, node, code)
  )
    return 'string';
  if (/^(?:Array|Object|New)Expression$/.test(node.type)) return 'object';
  if (node.type !== 'BinaryExpression' || depth > DEEPEST) return undefined;
  const sides = [node.left, node.right].map((side) => typeOf(side, code, depth + 1));
  // A BigInt mixes with no number.
  if (/^(?:[-*/%&|^]|\*\*|<<|>>>?)$/.test(node.operator))
    return sides.includes('number') ? 'number' : undefined;
  if (node.operator !== '+') return undefined;
  return sides.includes('string')
    ? 'string'
    : sides.every((side) => side === 'number')
      ? 'number'
      : undefined;
}

/** The keys of an object literal. Undefined for anything else, and if it has a spread, a computed key or an accessor. */
export function keysOf(expression: Node | undefined): string[] | undefined {
  const node = expression && withoutCasts(expression);
  if (node?.type !== 'ObjectExpression') return undefined;
  const keys = node.properties.flatMap((part) => {
    const isData = part.type === 'ObjectProperty' || (part.type === 'ObjectMethod' && part.kind === 'method');
    return (isData ? nameOf(part.key, part.computed) : undefined) ?? [];
  });
  return keys.length === node.properties.length ? keys : undefined;
}

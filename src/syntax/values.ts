// Says where the value of an expression comes from, as far as one file shows.
import type { Node } from '@babel/types';
import { declarationOf } from './calls';
import {
  childrenOf,
  descendants,
  isCall,
  isFunction,
  isMember,
  lastNameOf,
  nameOf,
  textValueOf,
} from './nodes';

/** How many variables and operators a value is followed through. */
const DEEPEST = 12;

const NAMED_NUMBERS = new Map([
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['POSITIVE_INFINITY', Infinity],
  ['MAX_SAFE_INTEGER', Number.MAX_SAFE_INTEGER],
  ['MAX_VALUE', Number.MAX_VALUE],
]);

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
};

/** What a variable was declared as. */
function initialValueOf(node: Node, around: readonly Node[]): Node | undefined {
  if (node.type !== 'Identifier' || parameterOf(node.name, around)) return undefined;
  return declarationOf(node.name, around)?.init ?? undefined;
}

/** The number that an expression such as `30 * DAY` always has. `around` are the nodes that hold it. */
export function numberOf(node: Node, around: readonly Node[], depth = 0): number | undefined {
  const of = (part: Node | undefined) =>
    part && depth < DEEPEST ? numberOf(part, around, depth + 1) : undefined;
  if (node.type === 'NumericLiteral') return node.value;
  if (node.type === 'UnaryExpression' && node.operator === '-') {
    const operand = of(node.argument);
    return operand === undefined ? undefined : -operand;
  }
  if (node.type === 'BinaryExpression') {
    const [left, right] = [of(node.left), of(node.right)];
    return left === undefined || right === undefined ? undefined : ARITHMETIC[node.operator]?.(left, right);
  }
  return NAMED_NUMBERS.get(lastNameOf(node) ?? '') ?? of(initialValueOf(node, around));
}

/** The text of a string, or of a variable that was declared as one. */
export const stringOf = (node: Node, around: readonly Node[]): string | undefined =>
  textValueOf(node) ?? textValueOf(initialValueOf(node, around));

export interface Parameter {
  /** The function that has it. */
  readonly owner: Node;
  readonly index: number;
  /** The property of the argument that is read, as in `options.timeout` or `({ timeout }) => …`. */
  readonly key?: string;
}

/** The nearest parameter with this name. */
export function parameterOf(name: string, around: readonly Node[]): Parameter | undefined {
  for (const owner of around) {
    for (const [index, param] of ('params' in owner ? owner.params : []).entries()) {
      const target = param.type === 'AssignmentPattern' ? param.left : param;
      if (nameOf(target) === name) return { owner, index };
      if (target.type === 'ObjectPattern' && propertyOf(target, name)) return { owner, index, key: name };
    }
  }
  return undefined;
}

/** The value that an object literal has for a key. */
export function propertyOf(object: Node, key: string): Node | undefined {
  const parts: readonly Node[] = 'properties' in object ? object.properties : [];
  return parts
    .flatMap((part) => (part.type === 'ObjectProperty' && nameOf(part.key) === key ? part.value : []))
    .at(-1);
}

/** What a number is made of. */
export interface Ingredients {
  /** The code works it out itself: it is a constant, a power, a difference, or a reading of the clock. */
  readonly isWorkedOut: boolean;
  readonly parameters: readonly Parameter[];
  /** The properties that are read for it, such as `windowMs` in `this.windowMs`. */
  readonly keys: readonly string[];
}

export function ingredientsOf(value: Node, around: readonly Node[]): Ingredients {
  const parameters: Parameter[] = [];
  const keys: string[] = [];
  let isWorkedOut = numberOf(value, around) !== undefined;
  const followed = new Set<Node>();

  function visit(node: Node, key?: string): void {
    if (followed.has(node) || isFunction(node)) return;
    followed.add(node);
    if (node.type === 'Identifier') {
      const parameter = parameterOf(node.name, around);
      if (parameter) parameters.push({ key, ...parameter });
      const declared = initialValueOf(node, around);
      if (declared) visit(declared, key);
      for (const assigned of assignmentsTo(node.name, around)) visit(assigned, key);
    } else if (isMember(node)) {
      const read = nameOf(node.property, node.computed);
      if (read !== undefined) keys.push(read);
      visit(node.object, read);
    } else if (isCall(node)) {
      isWorkedOut ||= /^(?:pow|now|getTime)$/.test(lastNameOf(node.callee) ?? '');
      for (const argument of node.arguments) visit(argument, key);
    } else {
      isWorkedOut ||=
        node.type !== 'UnaryExpression' && 'operator' in node && /^(?:-|\*\*)=?$/.test(node.operator);
      for (const child of childrenOf(node)) visit(child, key);
    }
  }
  visit(value);
  return { isWorkedOut, parameters, keys };
}

/** The assignments to a variable in the nearest function. */
function assignmentsTo(name: string, around: readonly Node[]): Node[] {
  const scope = around.find(isFunction);
  const nodes = scope ? descendants(scope) : [];
  return nodes.filter((node) => node.type === 'AssignmentExpression' && nameOf(node.left) === name);
}

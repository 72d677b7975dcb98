// A guard is a test of whether a value is there, as in `if (util.log)`, or a test of Node's version.
import type { Node } from '@babel/types';
import { membersOf, type Code } from './code';
import { childrenOf, descendants, isFunction, isMember, lastNameOf, nameOf, textValueOf } from './nodes';
import { tellsApart, type Upgrade } from './versionTests';

/** How many variables the answer of a test is followed through. */
const DEEPEST = 3;

/** The guards in one file for one value. A test of something else that has the same name is none of them. */
export class Guards {
  /** `isWanted` is asked about the meanings of what the file tests. With no `upgrade`, any test of the version counts. */
  constructor(
    private readonly code: Code,
    private readonly isWanted: (meaning: string) => boolean,
    private readonly upgrade?: Upgrade,
  ) {}

  /** The guards for the value of an expression. */
  static of(node: Node, code: Code): Guards {
    const meanings = code.meaningsOf(node);
    return new Guards(code, (meaning) => meanings.includes(meaning));
  }

  /** Whether a use of the value is only a test for it, or comes after a guard. */
  protects(use: Node): boolean {
    return isTested(use, this.code) || this.isBehindTest(use);
  }

  /** Whether a node runs only after a guard. */
  isBehindTest(node: Node): boolean {
    const { code, upgrade } = this;
    return code
      .outwardFrom(node)
      .flatMap((each) => testsBefore(each, code))
      .map((test) => this.partsOf(test, 0))
      .some((parts) => parts.some((part) => this.asksForIt(part)) || tellsApart(parts, code, upgrade));
  }

  /** Whether the file tests for the value anywhere, or gives it a default. */
  get isTestedAnywhere(): boolean {
    return this.code.nodes.some((node) => this.asksForIt(node));
  }

  /** Whether the file tests for the value and assigns it to its module, as a polyfill does. */
  get isPolyfilled(): boolean {
    const isImported = (origin: string) => !/^(?:module|exports)\b/.test(origin);
    const assignsIt = (node: Node) =>
      node.type === 'AssignmentExpression' &&
      isMember(node.left) &&
      this.code.originsOf(node.left).filter(isImported).some(this.isWanted);
    return this.code.nodes.some(assignsIt) && this.isTestedAnywhere;
  }

  private asksForIt(node: Node): boolean {
    const { code } = this;
    const key = textValueOf(node);
    if (key !== undefined) {
      const owner = objectAskedFor(node, code);
      return owner !== undefined && membersOf(code.meaningsOf(owner), key).some(this.isWanted);
    }
    const isValue = isMember(node) || node.type === 'Identifier';
    return isValue && isTested(node, code) && code.meaningsOf(node).some(this.isWanted);
  }

  /** A test's nodes, and those of the variables that keep an answer, as in `const isOld = 'isDate' in util`. */
  private partsOf(test: Node, depth: number): Node[] {
    const parts = descendants(test);
    const values = depth < DEEPEST ? new Set(parts.flatMap((part) => this.code.valuesOf(part))) : [];
    const answers = [...values].filter(
      (value) => !isFunction(value) && !/^(?:Object|Class)Expression$/.test(value.type),
    );
    return [...parts, ...answers.flatMap((value) => this.partsOf(value, depth + 1))];
  }
}

/** Whether an expression only asks if its value is there: `typeof a`, `!a`, `a || b`, `if (a)`, `a?.()`, `{ a = b }`. */
export function isTested(expression: Node, code: Code): boolean {
  const node = code.withCasts(expression);
  const parent = code.parentOf(node);
  if (objectAskedFor(node, code)) return true;
  switch (parent?.type) {
    case 'UnaryExpression':
      return parent.operator === 'typeof' || parent.operator === '!';
    case 'LogicalExpression':
      return parent.left === node || parent.operator !== '&&' || isTested(parent, code);
    case 'IfStatement':
    case 'ConditionalExpression':
      return parent.test === node;
    case 'BinaryExpression':
      return /^[!=]==?$/.test(parent.operator) && [parent.left, parent.right].some(isNothing);
    case 'OptionalCallExpression':
    case 'OptionalMemberExpression':
      return parent.optional && childrenOf(parent)[0] === node;
    case 'AssignmentExpression':
      return parent.left === node && /^(?:\|\||\?\?)=$/.test(parent.operator);
    case 'AssignmentPattern':
      return parent.left === node;
    case 'CallExpression':
      return parent.callee !== node && /^(?:Boolean|isFunction)$/.test(lastNameOf(parent.callee) ?? '');
    default:
      return false;
  }
}

/** The `a` of `'key' in a`, `a.hasOwnProperty('key')` and `Object.hasOwn(a, 'key')`. */
function objectAskedFor(key: Node, code: Code): Node | undefined {
  const parent = code.parentOf(key);
  if (parent?.type === 'BinaryExpression')
    return parent.operator === 'in' && parent.left === key ? parent.right : undefined;
  if (parent?.type !== 'CallExpression' || parent.arguments.at(-1) !== key) return undefined;
  const { callee, arguments: args } = parent;
  const asker = isMember(callee) && lastNameOf(callee) === 'call' ? callee.object : callee;
  if (!/^has(?:Own(?:Property)?)?$/.test(lastNameOf(asker) ?? '')) return undefined;
  return args.at(-2) ?? (isMember(callee) ? callee.object : undefined);
}

const isNothing = (node: Node) =>
  node.type === 'NullLiteral' ||
  nameOf(node, node.type !== 'Identifier') === 'undefined' ||
  node.type === 'UnaryExpression';

/** The tests in a node's parent that decide whether it runs. */
function testsBefore(node: Node, code: Code): Node[] {
  const parent = code.parentOf(node);
  if (parent?.type === 'LogicalExpression') return parent.right === node ? [parent.left] : [];
  if (parent?.type === 'IfStatement' || parent?.type === 'ConditionalExpression')
    return parent.test === node ? [] : [parent.test];
  if (parent?.type !== 'BlockStatement' && parent?.type !== 'Program') return [];
  const earlier = parent.body.filter(({ start }) => (start ?? 0) < (node.start ?? 0));
  return earlier.flatMap((each) =>
    each.type === 'IfStatement' && endsInReturn(each.consequent) ? each.test : [],
  );
}

const endsInReturn = (node: Node) =>
  (node.type === 'BlockStatement' ? node.body.at(-1) : node)?.type === 'ReturnStatement';

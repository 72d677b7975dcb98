// Whether code is ready for a name to be missing, as in `util.isDate || fallback`.
import type { Node } from '@babel/types';
import type { Code } from './code';
import { testsBefore } from './guards';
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
import { tellsApart, type Upgrade } from './versionTests';

const DEEPEST = 3;
const LOGGING = /^(?:debug|log|info|warn|error|trace)$/;

/** The uses of one property's name in a file, and of the variables that it is read into. */
export class Mentions {
  private readonly aliases = new Set<string>();

  constructor(
    private readonly code: Code,
    private readonly name: string,
    private readonly upgrade: Upgrade,
  ) {
    this.aliases.add(name);
    for (const node of code.nodes) {
      const alias = this.aliasMadeBy(node);
      if (alias !== undefined) this.aliases.add(alias);
    }
  }

  /** The mention in the expression that V8 points into, among the nodes around that place, innermost first. */
  nearest(around: readonly Node[]): Node | undefined {
    for (const node of around) {
      if (isFunction(node) || /^(?:Program|BlockStatement|ClassBody)$/.test(node.type)) return undefined;
      const found = this.within(node)[0];
      if (found || /Statement$|Declaration$/.test(node.type)) return found;
    }
    return undefined;
  }

  /** Whether the file tests for the name anywhere, or gives it a default. */
  get isTestedAnywhere(): boolean {
    return this.code.nodes.some((node) => this.isMention(node) && this.isTested(node));
  }

  /** Whether a mention only asks if the value is there: `typeof a`, `!a`, `a || b`, `if (a)`, `a?.()`, `{ a = b }`. */
  isTested(mention: Node): boolean {
    const parent = this.code.parentOf(mention);
    switch (parent?.type) {
      case 'UnaryExpression':
        return parent.operator === 'typeof' || parent.operator === '!';
      case 'LogicalExpression':
        return parent.left === mention || parent.operator !== '&&' || this.isTested(parent);
      case 'IfStatement':
      case 'ConditionalExpression':
        return parent.test === mention;
      case 'BinaryExpression':
        return parent.operator === 'in'
          ? parent.left === mention
          : /^[!=]==?$/.test(parent.operator) && [parent.left, parent.right].some(isNothing);
      case 'OptionalCallExpression':
      case 'OptionalMemberExpression':
        return parent.optional && childrenOf(parent)[0] === mention;
      case 'AssignmentExpression':
        return parent.left === mention && /^(?:\|\||\?\?)=$/.test(parent.operator);
      case 'ObjectProperty':
        return parent.value.type === 'AssignmentPattern';
      case 'CallExpression':
        return (
          (/^(?:has(?:Own(?:Property)?)?|Boolean|isFunction)$/.test(lastNameOf(parent.callee) ?? '') &&
            parent.callee !== mention) ||
          this.isHasOwnCall(parent, mention)
        );
      default:
        return false;
    }
  }

  /** Whether a node runs only after a test for the name, or for the version of Node. */
  isBehindTest(node: Node): boolean {
    const tests = this.code.outwardFrom(node).flatMap((each) => testsBefore(each, this.code));
    const isFeatureTest = (part: Node) => this.isMention(part) && this.isTested(part);
    return tests
      .map((test) => this.partsOf(test, 0))
      .some((parts) => parts.some(isFeatureTest) || tellsApart(parts, this.code, this.upgrade));
  }

  /** Whether the file assigns the property, as a polyfill does after testing for it. */
  get isPolyfilled(): boolean {
    const assignsIt = (node: Node) =>
      node.type === 'AssignmentExpression' && isMember(node.left) && this.isMention(node.left);
    const isOnModule = (node: Node) =>
      'left' in node && isMember(node.left) && this.code.originsOf(node.left.object).some(isImported);
    return this.code.nodes.some((node) => assignsIt(node) && isOnModule(node)) && this.isTestedAnywhere;
  }

  private isMention(node: Node): boolean {
    if (isMember(node)) return nameOf(node.property, node.computed) === this.name;
    if (node.type === 'StringLiteral')
      return node.value === this.name && !isMember(this.code.parentOf(node) ?? node);
    if (node.type !== 'Identifier' || !this.aliases.has(node.name)) return false;
    const parent = this.code.parentOf(node);
    const isPropertyName = parent && isMember(parent) && parent.property === node && !parent.computed;
    const isLiteralsKey =
      parent?.type === 'ObjectProperty' &&
      parent.key === node &&
      this.code.parentOf(parent)?.type === 'ObjectExpression';
    return !isPropertyName && !isLiteralsKey;
  }

  private within(node: Node): Node[] {
    if (this.isMention(node)) return [node];
    if (isFunction(node) || /^(?:BlockStatement|ClassBody)$/.test(node.type)) return [];
    return childrenOf(node).flatMap((child) => this.within(child));
  }

  private aliasMadeBy(node: Node): string | undefined {
    const readsIt = (value: Node | null | undefined): boolean => {
      if (value?.type === 'LogicalExpression') return readsIt(value.left) || readsIt(value.right);
      if (value?.type === 'ConditionalExpression')
        return readsIt(value.consequent) || readsIt(value.alternate);
      return value ? isMember(value) && this.isMention(value) : false;
    };
    if (node.type === 'VariableDeclarator') return readsIt(node.init) ? nameOf(node.id) : undefined;
    if (node.type === 'AssignmentExpression') return readsIt(node.right) ? nameOf(node.left) : undefined;
    if (node.type === 'ImportSpecifier')
      return nameOf(node.imported) === this.name ? node.local.name : undefined;
    const isUnpacked = node.type === 'ObjectProperty' && this.code.parentOf(node)?.type === 'ObjectPattern';
    if (!isUnpacked || nameOf(node.key) !== this.name) return undefined;
    return nameOf(node.value.type === 'AssignmentPattern' ? node.value.left : node.value);
  }

  /** A test's nodes, and those of the variables that keep an answer, as in `const isOld = 'isDate' in util`. */
  private partsOf(test: Node, depth: number): Node[] {
    const parts = descendants(test);
    const values =
      depth < DEEPEST
        ? parts.flatMap((part) => (part.type === 'Identifier' ? this.code.valuesOf(part.name) : []))
        : [];
    const answers = values.filter(
      (value) => !isFunction(value) && !/^(?:Object|Class)Expression$/.test(value.type),
    );
    return [...parts, ...answers.flatMap((value) => this.partsOf(value, depth + 1))];
  }

  private isHasOwnCall({ callee }: { readonly callee: Node }, mention: Node): boolean {
    return (
      mention.type === 'StringLiteral' && isMember(callee) && lastNameOf(callee.object) === 'hasOwnProperty'
    );
  }
}

const isNothing = (node: Node) =>
  node.type === 'NullLiteral' ||
  nameOf(node, node.type !== 'Identifier') === 'undefined' ||
  node.type === 'UnaryExpression';

const isImported = (origin: string) => !/^(?:module|exports)\b/.test(origin);

/** Whether a `try` around the node, in the same function, goes on without what failed. */
export function hasFallbackAround(node: Node, code: Code): boolean {
  const around = code.outwardFrom(node);
  const end = around.findIndex(isFunction);
  return around.slice(0, end < 0 ? undefined : end).some((each) => {
    const parent = code.parentOf(each);
    return (
      parent?.type === 'TryStatement' && parent.block === each && parent.handler && goesOn(parent.handler)
    );
  });
}

/** A handler that throws, exits, hands the error to someone or only prints it has no fallback. */
function goesOn({ param, body: { body } }: Node & { type: 'CatchClause' }): boolean {
  const error = param && nameOf(param);
  const namesError = (node: Node) =>
    descendants(node).some((part) => part.type === 'Identifier' && part.name === error);
  const isLogging = (node: Node) =>
    node.type === 'ExpressionStatement' &&
    isCall(node.expression) &&
    LOGGING.test(lastNameOf(node.expression.callee) ?? '');
  const exits = (node: Node) =>
    descendants(node).some(
      (part) =>
        isMember(part) && /^exit(?:Code)?$/.test(textValueOf(part.property) ?? nameOf(part.property) ?? ''),
    );
  const givesUp = (node: Node) =>
    node.type === 'ThrowStatement' ||
    exits(node) ||
    (namesError(node) && !isLogging(node) && !isConditionalThrow(node));
  const onlyPrints = body.length > 0 && body.every(isLogging) && body.some(namesError);
  return !body.some(givesUp) && !onlyPrints;
}

/** `if (error.code !== 'MODULE_NOT_FOUND') throw error;` */
const isConditionalThrow = (node: Node) =>
  node.type === 'IfStatement' && descendants(node).some(({ type }) => type === 'ThrowStatement');

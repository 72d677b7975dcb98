// Which variable each name in a file stands for, what is put into it, and where it is used.
import type { Node } from '@babel/types';
import { isFunction, isMember, nameOf, withoutCasts } from './nodes';

/** What a variable is given: the value of a node, or the part of it under these keys. */
export interface Value {
  /** Undefined where the file does not show it, as for a parameter. */
  readonly node?: Node;
  readonly keys: readonly string[];
}

export interface Variable {
  readonly name: string;
  /** The name in its first declaration. Undefined for a global. */
  readonly declaration?: Node;
  readonly values: Value[];
  /** Each place that reads or assigns it, in code or in a type. */
  readonly references: Node[];
}

const UNKNOWN: Value = { keys: [] };
const HOLDS_VARS = /^(?:Program|StaticBlock|TSModuleBlock)$/;
const HOLDS_LETS =
  /^(?:BlockStatement|For(?:In|Of)?Statement|SwitchStatement|CatchClause|Class(?:Declaration|Expression))$/;

const holdsVars = (node: Node) => isFunction(node) || HOLDS_VARS.test(node.type);
const holdsLets = (node: Node) => holdsVars(node) || HOLDS_LETS.test(node.type);

/** The names that a pattern such as `{ a, b: [c] = d }` fills, each with what it gets. */
function targetsOf(pattern: Node | null | undefined, value: Value): [Node & { name: string }, Value][] {
  const target = pattern && withoutCasts(pattern);
  switch (target?.type) {
    case 'Identifier':
      return [[target, value]];
    case 'AssignmentPattern':
      return [...targetsOf(target.left, value), ...targetsOf(target.left, { node: target.right, keys: [] })];
    case 'ObjectPattern':
      return target.properties.flatMap((part) => {
        if (part.type === 'RestElement') return targetsOf(part, UNKNOWN);
        const key = nameOf(part.key, part.computed);
        return targetsOf(part.value, key ? { node: value.node, keys: [...value.keys, key] } : UNKNOWN);
      });
    case 'ArrayPattern':
      return target.elements.flatMap((element) => targetsOf(element, UNKNOWN));
    case 'RestElement':
      return targetsOf(target.argument, UNKNOWN);
    case 'TSParameterProperty':
      return targetsOf(target.parameter, value);
    default:
      return [];
  }
}

export class Scopes {
  private readonly scopes = new Map<Node, Map<string, Variable>>();
  private readonly globals = new Map<string, Variable>();
  private readonly variables = new Map<Node, Variable>();

  constructor(
    nodes: readonly Node[],
    private readonly parents: ReadonlyMap<Node, Node>,
  ) {
    // Declarations are hoisted, so all must be known before a name is looked up.
    for (const node of nodes) this.declareIn(node);
    for (const node of nodes) this.refer(node);
    for (const node of nodes) this.assignIn(node);
  }

  /** Undefined for a node that names no variable, such as the `b` of `a.b`. */
  variableOf(node: Node): Variable | undefined {
    return this.variables.get(node);
  }

  /** The variables that the file declares, in whichever scope. */
  get declared(): Variable[] {
    return [...this.scopes.values()].flatMap((scope) => [...scope.values()]);
  }

  /** Whether any variable of the file, or any global that it uses, has this name. */
  isTaken(name: string): boolean {
    return this.globals.has(name) || [...this.scopes.values()].some((scope) => scope.has(name));
  }

  /** What a name would stand for in the place of a node. Undefined for a global that the file does not use. */
  lookUp(name: string, place: Node): Variable | undefined {
    for (let node: Node | undefined = place; node; node = this.parents.get(node)) {
      const variable = this.scopes.get(node)?.get(name);
      if (variable) return variable;
    }
    return this.globals.get(name);
  }

  private declareIn(node: Node): void {
    switch (node.type) {
      case 'VariableDeclaration': {
        const scope = this.scopeAround(node, node.kind === 'var' ? holdsVars : holdsLets);
        const loop = this.parents.get(node);
        const isFilledByLoop = loop !== undefined && 'left' in loop && loop.left === node;
        // `declare const Buffer` only gives a global a type.
        for (const { id, init } of node.declare ? [] : node.declarations)
          this.declare(id, scope, init ? { node: init, keys: [] } : isFilledByLoop ? UNKNOWN : undefined);
        return;
      }
      case 'ImportDeclaration':
        for (const each of node.specifiers) {
          const keys = each.type === 'ImportSpecifier' ? [nameOf(each.imported) ?? ''] : [];
          this.declare(each.local, this.scopeAround(node, holdsVars), { node, keys });
        }
        return;
      case 'TSImportEqualsDeclaration': {
        this.declare(node.id, this.scopeAround(node, holdsVars), {
          node: node.moduleReference,
          keys: [],
        });
        return;
      }
      case 'CatchClause': {
        this.declare(node.param, node, UNKNOWN);
        return;
      }
      case 'ClassDeclaration':
      case 'TSEnumDeclaration':
      case 'TSModuleDeclaration': {
        this.declare(node.id, this.scopeAround(node, holdsLets), UNKNOWN);
        return;
      }
      case 'ClassExpression':
      case 'FunctionExpression':
        this.declare(node.id, node, UNKNOWN);
        break;
      case 'FunctionDeclaration':
        // Outside strict mode, one in a block is seen by the whole function around it.
        this.declare(node.id, this.scopeAround(node, holdsVars), UNKNOWN);
    }
    if (isFunction(node) && 'params' in node) this.declareParameters(node, node.params);
  }

  /** A function that is called where it stands, as a module's wrapper is, shows what its parameters get. */
  private declareParameters(owner: Node, params: readonly Node[]): void {
    const call = this.parents.get(owner);
    const args = call?.type === 'CallExpression' && call.callee === owner ? call.arguments : [];
    for (const [index, param] of params.entries()) {
      this.declare(param, owner, UNKNOWN);
      if (args[index]) this.declare(param, owner, { node: args[index], keys: [] });
    }
  }

  private declare(pattern: Node | null | undefined, owner: Node, given: Value | undefined): void {
    for (const [declaration, value] of targetsOf(pattern, given ?? UNKNOWN)) {
      const { name } = declaration;
      const scope = this.scopes.get(owner) ?? new Map<string, Variable>();
      const variable = scope.get(name) ?? { name, declaration, values: [], references: [] };
      this.scopes.set(owner, scope.set(name, variable));
      this.variables.set(declaration, variable);
      if (given) variable.values.push(value);
    }
  }

  private refer(node: Node): void {
    const isName = node.type === 'Identifier' || node.type === 'JSXIdentifier';
    if (!isName || this.variables.has(node) || !isReference(node, this.parents.get(node))) return;
    const { name } = node;
    const variable = this.lookUp(name, node) ?? { name, values: [], references: [] };
    if (!variable.declaration) this.globals.set(name, variable);
    variable.references.push(node);
    this.variables.set(node, variable);
  }

  private assignIn(node: Node): void {
    if (node.type === 'AssignmentExpression')
      this.assign(
        node.left,
        /^(?:\|\||\?\?)?=$/.test(node.operator) ? { node: node.right, keys: [] } : UNKNOWN,
      );
    else if (node.type === 'UpdateExpression') this.assign(node.argument, UNKNOWN);
    else if (node.type === 'ForInStatement' || node.type === 'ForOfStatement')
      this.assign(node.left, UNKNOWN);
  }

  private assign(pattern: Node, given: Value): void {
    for (const [target, value] of targetsOf(pattern, given)) this.variables.get(target)?.values.push(value);
  }

  private scopeAround(node: Node, isScope: (node: Node) => boolean): Node {
    const parent = this.parents.get(node);
    return !parent || isScope(parent) ? (parent ?? node) : this.scopeAround(parent, isScope);
  }
}

/** Not the name of a property, a label, or an export. */
function isReference(name: Node, parent: Node | undefined): boolean {
  if (!parent) return false;
  if (isMember(parent)) return parent.computed || parent.object === name;
  if ('key' in parent && parent.key === name) return 'computed' in parent && parent.computed === true;
  const roles = parent as Partial<Record<'label' | 'imported' | 'exported' | 'property' | 'right', Node>>;
  if (parent.type === 'TSQualifiedName') return roles.right !== name;
  return ![roles.label, roles.imported, roles.exported, roles.property].includes(name);
}

// Says what an expression stands for, such as `util.isArray`, through imports, aliases and casts.
import type { Node } from '@babel/types';
import { isCall, isCast, isMember, lastNameOf, nameOf, outwardFrom, parentsIn, textValueOf } from './nodes';
import { nodesOf } from './parse';
import { Scopes, type Variable } from './scopes';

const MOST_MEANINGS = 8;
/** How many variables in a row a value is followed through. */
const DEEPEST = 32;
const LONGEST_COMPARED = 200;

/** A module of the package itself. Its path changes when a file moves. */
const OWN_MODULE = '<own>';
/** Starts the meaning of a value that is no module and no global, such as a parameter. */
const LOCAL = '#';

const isLocal = (meaning: string) => meaning.startsWith(LOCAL);
const isGlobal = (name: string) => name in globalThis || name === 'module' || name === 'require';

const moduleName = (specifier: string) =>
  specifier.startsWith('.')
    ? OWN_MODULE
    : specifier.replace(/^node:/, '').replace('fs/promises', 'fs.promises');

/** The string that names the module which a node loads. Bundlers give `require` other names, such as `__require`. */
export function specifierIn(node: Node): Node | undefined {
  if (node.type === 'TSExternalModuleReference') return node.expression;
  if (node.type !== 'CallExpression') return ('source' in node && node.source) || undefined;
  const loads = node.callee.type === 'Import' || /require/i.test(nameOf(node.callee) ?? '');
  return loads ? node.arguments[0] : undefined;
}

/** The module that a node loads. */
export function loadedBy(node: Node): string | undefined {
  const specifier = textValueOf(specifierIn(node));
  return specifier === undefined ? undefined : moduleName(specifier);
}

/** One parsed file. */
export class Code {
  private readonly parents: ReadonlyMap<Node, Node>;
  private readonly meanings = new Map<Variable, string[]>();
  private analysed: Scopes | undefined;
  private depth = 0;

  /** `nodes` are all those of the text, outer ones first. */
  constructor(
    readonly text: string,
    readonly fileName: string,
    readonly nodes: readonly Node[],
  ) {
    this.parents = parentsIn(nodes);
  }

  static parse(text: string, fileName: string): Code | undefined {
    const nodes = nodesOf(text, fileName);
    return nodes && new Code(text, fileName, nodes);
  }

  get scopes(): Scopes {
    return (this.analysed ??= new Scopes(this.nodes, this.parents));
  }

  parentOf(node: Node): Node | undefined {
    return this.parents.get(node);
  }

  /** The node and those around it, innermost first. */
  outwardFrom(node: Node): Node[] {
    return outwardFrom(node, this.parents);
  }

  /** The node with the casts around it, as in `node as any`. */
  withCasts(node: Node): Node {
    const parent = this.parentOf(node);
    return parent && isCast(parent) && parent.expression === node ? this.withCasts(parent) : node;
  }

  textOf({ start, end }: Node): string {
    return this.text.slice(start ?? 0, end ?? 0);
  }

  /** The expressions from which the variable that a node names is filled. */
  valuesOf(node: Node): Node[] {
    return this.scopes.variableOf(node)?.values.flatMap((value) => value.node ?? []) ?? [];
  }

  /** The modules, globals and members of those that an expression may be. A search for a use must miss none. */
  originsOf(node: Node): string[] {
    return this.meaningsOf(node).filter((meaning) => !isLocal(meaning));
  }

  /** The module, global or member of one that an expression is sure to be. A rewrite must not be wrong. */
  apiOf(node: Node): string | undefined {
    const [meaning, another] = this.meaningsOf(node);
    if (meaning === undefined || another !== undefined || isLocal(meaning)) return undefined;
    return this.outwardFrom(node).some(({ type }) => type === 'WithStatement') ? undefined : meaning;
  }

  /** All that an expression may be. Two expressions that share a meaning may be the same value. */
  meaningsOf(node: Node): string[] {
    const unknown = `${LOCAL}${node.start}-${node.end}`;
    if (isCast(node)) return this.meaningsOf(node.expression);
    if (isMember(node)) {
      const [owners, key] = [this.meaningsOf(node.object), nameOf(node.property, node.computed)];
      if (key !== undefined) return membersOf(owners, key);
      return owners.map((owner) => `${LOCAL}${owner}[${this.textOf(node.property)}]`);
    }
    switch (node.type) {
      case 'Identifier': {
        const variable = this.scopes.variableOf(node);
        return variable ? this.meaningsOfVariable(variable) : [unknown];
      }
      case 'ThisExpression':
        return [`${LOCAL}this`];
      case 'CallExpression':
        return this.meaningsOfCall(node);
      case 'AwaitExpression':
        return this.meaningsOf(node.argument);
      case 'AssignmentExpression':
        return node.operator === '=' ? [unknown, ...this.originsOf(node.right)] : [unknown];
      case 'SequenceExpression': {
        // Compilers call an import as `(0, util.isArray)(x)`.
        const isPlain = node.expressions.slice(0, -1).every(({ type }) => type === 'NumericLiteral');
        return [
          ...node.expressions.slice(-1).flatMap((last) => this.meaningsOf(last)),
          ...(isPlain ? [] : [unknown]),
        ];
      }
      default:
        return [loadedBy(node) ?? unknown];
    }
  }

  private meaningsOfCall(call: Node & { type: 'CallExpression' }): string[] {
    const { callee, arguments: args } = call;
    // Two calls that read alike are taken to give the same thing, as in `if (load().log) load().log()`.
    const result = LOCAL + this.textOf(call).slice(0, LONGEST_COMPARED);
    const loaded = loadedBy(call);
    if (loaded !== undefined) {
      const isNodes = callee.type === 'Import' || this.meaningsOf(callee).join() === 'require';
      return isNodes ? [loaded] : [loaded, result];
    }
    const name = lastNameOf(callee) ?? '';
    if (name === 'createRequire' && this.originsOf(callee).includes('module.createRequire'))
      return ['require'];
    // The helpers with which compilers turn a `require` into an `import`.
    const isInterop = /interop|import(?:Default|Star)|toESM|getDefaultExport/i.test(name);
    return isInterop && args[0] ? this.meaningsOf(args[0]) : [result];
  }

  private meaningsOfVariable(variable: Variable): string[] {
    const known = this.meanings.get(variable);
    if (known) return known;
    const { name, declaration, values } = variable;
    const itself = `${LOCAL}${name}@${declaration?.start}`;
    if (!declaration && values.length === 0) return [isGlobal(name) ? name : itself];
    if (this.depth > DEEPEST) return [itself];

    // A variable may be filled from itself.
    this.meanings.set(variable, [itself]);
    this.depth++;
    const given = values.flatMap(({ node, keys }) =>
      node ? keys.reduce(membersOf, this.meaningsOf(node)) : itself,
    );
    this.depth--;

    const origins = given.filter((meaning) => !isLocal(meaning));
    const isConstant = declaration !== undefined && values.length === 1;
    const meanings = isConstant ? given : [itself, ...origins];
    // A bundle hands a module its globals as parameters.
    if (origins.length === 0 && isGlobal(name)) meanings.push(name);
    const kept = [...new Set(meanings)].slice(0, MOST_MEANINGS);
    this.meanings.set(variable, kept);
    return kept;
  }
}

export function membersOf(owners: string[], key: string): string[] {
  if (key === 'default') return owners;
  return owners.map((owner) => (owner === 'global' || owner === 'globalThis' ? key : `${owner}.${key}`));
}

export function isCallee(node: Node, code: Code): boolean {
  const callee = code.withCasts(node);
  const parent = code.parentOf(callee);
  return parent !== undefined && isCall(parent) && parent.callee === callee;
}

import type { Node } from '@babel/types';
import { isCall, nameOf, outwardFrom, parentsIn, textValueOf } from './nodes';
import { nodesOf } from './parse';

const MOST_ORIGINS = 8;
const DEEPEST = 8;

/** A module of the package itself. Its path changes when a file moves. */
const OWN_MODULE = '<own>';

const moduleName = (specifier: string) =>
  specifier.startsWith('.')
    ? OWN_MODULE
    : specifier.replace(/^node:/, '').replace('fs/promises', 'fs.promises');

/** The module that a node loads. Bundlers give `require` other names, such as `__require`. */
export function loadedBy(node: Node): string | undefined {
  const isLoad =
    node.type === 'CallExpression' &&
    (node.callee.type === 'Import' || /require/i.test(nameOf(node.callee) ?? ''));
  const specifier = textValueOf(isLoad ? node.arguments[0] : 'source' in node ? node.source : undefined);
  return specifier === undefined ? undefined : moduleName(specifier);
}

/** What a name is given: the value of a node, or a part of that. */
interface Binding {
  readonly value: Node;
  readonly keys: readonly string[];
}

/**
 * One parsed file. It says what an expression may be, where `Names` of the quick fixes says what it must
 * be: a use that is missed here would make a release look fixed.
 */
export class Code {
  private readonly parents: ReadonlyMap<Node, Node>;
  private readonly bindings = new Map<string, Binding[]>();

  private constructor(
    readonly text: string,
    readonly nodes: readonly Node[],
  ) {
    this.parents = parentsIn(nodes);
    for (const node of nodes) this.collect(node);
  }

  static parse(text: string, fileName: string): Code | undefined {
    const nodes = nodesOf(text, fileName);
    return nodes && new Code(text, nodes);
  }

  parentOf(node: Node): Node | undefined {
    return this.parents.get(node);
  }

  /** The node and those around it, innermost first. */
  outwardFrom(node: Node): Node[] {
    return outwardFrom(node, this.parents);
  }

  valuesOf(name: string): Node[] {
    return this.bindings.get(name)?.map(({ value }) => value) ?? [];
  }

  /** The modules, globals and members of those that an expression may be, as in `util.isArray`. */
  originsOf(node: Node, depth = 0): string[] {
    const of = (inner: Node | undefined) =>
      inner && depth < DEEPEST ? this.originsOf(inner, depth + 1) : [];
    const loaded = loadedBy(node);
    if (loaded !== undefined) return [loaded];
    switch (node.type) {
      case 'Identifier': {
        // A minified bundle gives one name to many things. Following them all from afar would never end.
        const bindings = this.bindings.get(node.name)?.filter(({ value }) => depth < 3 || loadedBy(value));
        const bound = bindings?.flatMap(({ value, keys }) => keys.reduce(membersOf, of(value))) ?? [];
        const isGlobal = node.name in globalThis || node.name === 'module' || node.name === 'require';
        return [...new Set(bound.length === 0 && isGlobal ? [node.name] : bound)].slice(0, MOST_ORIGINS);
      }
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return membersOf(of(node.object), nameOf(node.property, node.computed));
      case 'CallExpression':
        return this.isInterop(node.callee) ? of(node.arguments[0]) : [];
      case 'SequenceExpression':
        return of(node.expressions.at(-1));
      case 'AwaitExpression':
        return of(node.argument);
      default:
        return [];
    }
  }

  /** The helpers with which compilers turn a `require` into an `import`. */
  private isInterop(callee: Node): boolean {
    const name = nameOf(callee.type === 'MemberExpression' ? callee.property : callee) ?? '';
    return /interop|import(?:Default|Star)|toESM|getDefaultExport/i.test(name);
  }

  private collect(node: Node): void {
    if (node.type === 'VariableDeclarator' && node.init) this.bind(node.id, node.init, []);
    else if (node.type === 'AssignmentExpression') this.bind(node.left, node.right, []);
    else if (node.type === 'ImportDeclaration') {
      for (const each of node.specifiers)
        this.bind(each.local, node, each.type === 'ImportSpecifier' ? [nameOf(each.imported) ?? ''] : []);
    }
  }

  private bind(target: Node, value: Node, keys: readonly string[]): void {
    if (target.type === 'Identifier') {
      const known = this.bindings.get(target.name) ?? [];
      if (known.length < MOST_ORIGINS || loadedBy(value))
        this.bindings.set(target.name, [...known, { value, keys }]);
    } else if (target.type === 'AssignmentPattern') this.bind(target.left, value, keys);
    else if (target.type === 'ObjectPattern') {
      for (const part of target.properties)
        if (part.type === 'ObjectProperty') this.bind(part.value, value, [...keys, nameOf(part.key) ?? '']);
    }
  }
}

function membersOf(owners: string[], key: string | undefined): string[] {
  if (key === undefined) return [];
  if (key === 'default') return owners;
  return owners.map((owner) => (owner === 'global' || owner === 'globalThis' ? key : `${owner}.${key}`));
}

export const isCallee = (node: Node, code: Code): boolean => {
  const parent = code.parentOf(node);
  return parent !== undefined && isCall(parent) && parent.callee === node;
};

import type { Node } from '@babel/types';
import { nameOf } from './nodes';

const moduleName = (specifier: string) => specifier.replace(/^node:/, '').replace('/', '.');

/** What a name was bound to, or undefined where that is not a plain import. */
type Origin = () => string | undefined;
const UNKNOWN: Origin = () => undefined;

/**
 * Says which API an expression is, such as `util._extend` or `global.Buffer`. It does not model scopes:
 * a name that the file binds twice, or assigns to, means nothing. That costs some fixes, and risks none.
 */
export class Names {
  private readonly bindings = new Map<string, Origin>();
  private readonly resolving = new Set<string>();
  private hasWith = false;

  constructor(nodes: readonly Node[]) {
    for (const node of nodes) this.collect(node);
  }

  isGlobal(name: string): boolean {
    return !this.hasWith && !this.bindings.has(name);
  }

  of(node: Node): string | undefined {
    if (node.type === 'Identifier') return this.ofName(node.name);
    if (node.type === 'MemberExpression')
      return joined(this.of(node.object), nameOf(node.property, node.computed));
    if (node.type !== 'CallExpression' || node.arguments[0]?.type !== 'StringLiteral') return undefined;
    return this.of(node.callee) === 'global.require' ? moduleName(node.arguments[0].value) : undefined;
  }

  ofName(name: string): string | undefined {
    if (this.isGlobal(name)) return `global.${name}`;
    if (this.hasWith || this.resolving.has(name)) return undefined;
    this.resolving.add(name);
    const origin = this.bindings.get(name)?.();
    this.resolving.delete(name);
    return origin;
  }

  private collect(node: Node): void {
    if (node.type === 'WithStatement') this.hasWith = true;
    else if (node.type === 'VariableDeclarator')
      this.bind(node.id, () => (node.init ? this.of(node.init) : undefined));
    else if (node.type === 'ImportDeclaration') {
      const source = moduleName(node.source.value);
      for (const each of node.specifiers) {
        const name = each.type === 'ImportSpecifier' ? nameOf(each.imported) : 'default';
        this.bind(each.local, () => (name === 'default' ? source : joined(source, name)));
      }
    } else if (node.type === 'TSImportEqualsDeclaration') {
      const target = node.moduleReference;
      this.bind(node.id, () =>
        target.type === 'TSExternalModuleReference' ? moduleName(target.expression.value) : undefined,
      );
    } else if (/^(?:AssignmentExpression|For(?:In|Of)Statement)$/.test(node.type) && 'left' in node) {
      this.bind(node.left, UNKNOWN);
    } else {
      const { id, param, params = [] } = node as { id?: Node | null; param?: Node | null; params?: Node[] };
      for (const target of [id, param, ...params]) this.bind(target, UNKNOWN);
    }
  }

  private bind(target: Node | null | undefined, origin: Origin): void {
    if (target?.type === 'Identifier')
      this.bindings.set(target.name, this.bindings.has(target.name) ? UNKNOWN : origin);
    else if (target?.type === 'ArrayPattern')
      target.elements.forEach((element) => this.bind(element, UNKNOWN));
    else if (target?.type === 'AssignmentPattern') this.bind(target.left, UNKNOWN);
    else if (target?.type === 'RestElement') this.bind(target.argument, UNKNOWN);
    else if (target?.type === 'TSParameterProperty') this.bind(target.parameter, UNKNOWN);
    else if (target?.type === 'ObjectPattern') {
      for (const part of target.properties) {
        if (part.type === 'RestElement') this.bind(part, UNKNOWN);
        else this.bind(part.value, () => joined(origin(), nameOf(part.key, part.computed)));
      }
    }
  }
}

const joined = (owner: string | undefined, key: string | undefined) =>
  owner && key ? `${owner}.${key}` : undefined;

// The kinds of node, their names, and walks of the tree.
import type {
  CallExpression,
  MemberExpression,
  NewExpression,
  Node,
  OptionalCallExpression,
  OptionalMemberExpression,
} from '@babel/types';

export type Call = CallExpression | OptionalCallExpression | NewExpression;

export const isCall = (node: Node): node is Call => /^(?:(?:Optional)?Call|New)Expression$/.test(node.type);

export const isMember = (node: Node): node is MemberExpression | OptionalMemberExpression =>
  node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';

type Cast = Extract<Node, { type: `TS${'As' | 'Satisfies' | 'NonNull'}Expression` | 'TSTypeAssertion' }>;

/** `a as T`, `a satisfies T`, `a!` and `<T>a`, which all have the value of `a`. */
export const isCast = (node: Node): node is Cast =>
  /^TS(?:(?:As|Satisfies|NonNull)Expression|TypeAssertion)$/.test(node.type);

export const withoutCasts = (node: Node): Node => (isCast(node) ? withoutCasts(node.expression) : node);

export const isFunction = ({ type }: Node): boolean => /Function|Method$/.test(type);

/** The name that an identifier or a string gives. A computed key, as in `a[b]`, has one only if it is a string. */
export function nameOf(node: Node, computed = false): string | undefined {
  if (node.type === 'StringLiteral') return node.value;
  return node.type === 'Identifier' && !computed ? node.name : undefined;
}

/** `rmdir` for both `rmdir` and `fs.rmdir`. */
export const lastNameOf = (node: Node): string | undefined =>
  nameOf('property' in node ? node.property : node);

export function textValueOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  const isPlainTemplate = node?.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlainTemplate ? node.quasis[0]?.value.cooked : undefined;
}

const isNode = (value: unknown): value is Node => typeof (value as Partial<Node> | null)?.type === 'string';

export function childrenOf(node: Node): Node[] {
  return Object.values(node).flatMap((value: unknown) =>
    (Array.isArray(value) ? value : [value]).filter(isNode),
  );
}

/** A node and all below it, outer ones first. */
export function descendants(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

export function parentsIn(nodes: readonly Node[]): Map<Node, Node> {
  const parents = new Map<Node, Node>();
  for (const node of nodes) for (const child of childrenOf(node)) parents.set(child, node);
  return parents;
}

/** A node and those around it, innermost first. */
export function outwardFrom(node: Node, parents: ReadonlyMap<Node, Node>): Node[] {
  const nodes = [];
  for (let each: Node | undefined = node; each; each = parents.get(each)) nodes.push(each);
  return nodes;
}

/** The nodes around an offset, innermost first. */
export function nodesAt(root: Node, offset: number): Node[] {
  const holds = (node: Node | undefined) => node && (node.start ?? 0) <= offset && offset < (node.end ?? 0);
  const nodes: Node[] = [];
  for (let node: Node | undefined = root; node;) {
    nodes.push(node);
    const isBlock: boolean = node.type === 'Program' || node.type === 'BlockStatement';
    node = (isBlock ? [lastStartingBy((node as { body: Node[] }).body, offset)] : childrenOf(node)).find(
      holds,
    );
  }
  return nodes.reverse();
}

/** A binary search, as a file with thousands of sites has thousands of statements. */
function lastStartingBy(statements: readonly Node[], offset: number): Node | undefined {
  let [low, high] = [0, statements.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((statements[middle]?.start ?? 0) <= offset) low = middle + 1;
    else high = middle;
  }
  return statements[low - 1];
}

// A release often keeps the old call for old Nodes: `Buffer.from ? Buffer.from(x) : new Buffer(x)`.
import type { Node } from '@babel/types';
import { isCallee, type Code } from './code';
import { descendants, isFunction, isMember, nameOf } from './nodes';

/** Whether a node is reached only after a test for one of these replacements, such as `Buffer.from`. */
export function isFallback(node: Node, code: Code, replacements: readonly string[]): boolean {
  const around = code.outwardFrom(node);
  const tests = around.flatMap((each) => testsBefore(each, code));
  return (
    tests.some((test) => isFeatureTest(test, code, replacements)) || isPolyfill(around, tests, replacements)
  );
}

/** `if (!Safer.from) Safer.from = function () { … }` defines a replacement only where there is none. */
function isPolyfill(
  around: readonly Node[],
  tests: readonly Node[],
  replacements: readonly string[],
): boolean {
  const memberName = (node: Node) => (isMember(node) && nameOf(node.property, node.computed)) || [];
  const defined = around.flatMap((node) =>
    node.type === 'AssignmentExpression' && isFunction(node.right) ? memberName(node.left) : [],
  );
  const isReplacement = (name: string) => replacements.some((api) => api.endsWith(`.${name}`));
  const isTested = (name: string) => tests.flatMap(descendants).flatMap(memberName).includes(name);
  return defined.filter(isReplacement).some(isTested);
}

/** A file that tests for a replacement anywhere may be there to stand in for it, as safe-buffer is. */
export function mayBeShim(code: Code, replacements: readonly string[]): boolean {
  const tests = code.nodes.flatMap((node) =>
    node.type === 'IfStatement' || node.type === 'ConditionalExpression' ? node.test : [],
  );
  return tests.some((test) => isFeatureTest(test, code, replacements));
}

function isFeatureTest(test: Node, code: Code, replacements: readonly string[]): boolean {
  if (replacements.length === 0) return false;
  const parts = descendants(test);
  // The answer may be kept in a variable, as in `const isModern = typeof Buffer.from === 'function'`.
  const flags = parts.flatMap((part) => (part.type === 'Identifier' ? code.valuesOf(part.name) : []));
  const conditions = flags.filter(({ type }) => /^(?:Binary|Logical|Unary)Expression$/.test(type));
  const isAskedFor = (origin: string) =>
    origin.startsWith('process.version') || replacements.some((name) => `.${origin}`.endsWith(`.${name}`));
  const isInstanceTest = (part: Node) => {
    const parent = code.parentOf(part);
    return parent?.type === 'BinaryExpression' && parent.operator === 'instanceof';
  };
  return [...parts, ...conditions.flatMap(descendants)].some(
    (part) => code.originsOf(part).some(isAskedFor) && !isCallee(part, code) && !isInstanceTest(part),
  );
}

/** The tests in a node's parent that decide whether it runs. */
export function testsBefore(node: Node, code: Code): Node[] {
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

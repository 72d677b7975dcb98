// Tells code that only passes a call on from code that chose what to call.
import type { Node } from '@babel/types';
import type { Position } from '../protocol/frames';
import { callAt, declarationOf } from './calls';
import { nameOf, type Call } from './nodes';
import type { TextFile } from './textFile';
import { parameterOf } from './values';

/**
 * `call` if the call at a position is of a function that the code was given, as in `original.apply(this, args)`.
 * `patch` if it is of one that the file has replaced, as in graceful-fs.
 */
export function passingAt(file: TextFile, position: Position): 'call' | 'patch' | undefined {
  const { call, around } = callAt(file, position);
  if (!call) return undefined;
  // `new Promise` only runs its function, whose own frame says what that does.
  if (call.type === 'NewExpression') return nameOf(call.callee) === 'Promise' ? 'call' : undefined;

  const { target, args, isIndirect } = unwrapped(call);
  if (target.type === 'Identifier' && isReplaced(file.text, target.name)) return 'patch';
  if (target.type === 'Identifier' && isParameter(target.name, around)) return 'call';

  // `listeners[i].fn.call(context, a)` and `this.hook(...args)`, but not `util._extend.apply(null, arguments)`.
  const forwardsAll = args.some(
    (each) => each.type === 'SpreadElement' || (each.type === 'Identifier' && each.name === 'arguments'),
  );
  const isComputed =
    'computed' in target &&
    target.computed === true &&
    !('property' in target && target.property.type === 'StringLiteral');
  const isStored = isLocal(rootOf(target), around);
  return isStored && (isIndirect || forwardsAll || isComputed) ? 'call' : undefined;
}

/** The function that is really called, behind `.call`, `.apply` and `Reflect.apply`. */
function unwrapped({ callee, arguments: args }: Call): {
  target: Node;
  args: readonly Node[];
  isIndirect: boolean;
} {
  const method =
    'property' in callee && callee.property.type === 'Identifier' ? callee.property.name : undefined;
  if (!('object' in callee) || (method !== 'call' && method !== 'apply'))
    return { target: callee, args, isIndirect: false };
  const isReflect = callee.object.type === 'Identifier' && callee.object.name === 'Reflect';
  return { target: (isReflect && args[0]) || callee.object, args, isIndirect: true };
}

function rootOf(node: Node): Node {
  if (node.type === 'LogicalExpression') return rootOf(node.left);
  return 'object' in node && node.type.endsWith('MemberExpression') ? rootOf(node.object) : node;
}

function isParameter(name: string, around: readonly Node[]): boolean {
  // A module wrapper's parameters are the module's own means.
  if (/^(?:require|module|exports|Buffer)$/.test(name)) return false;
  const parameter = parameterOf(name, around);
  return parameter !== undefined && parameter.key === undefined;
}

/** Whether a value comes from the running function or its object, rather than from a module that the file imports. */
function isLocal(root: Node, around: readonly Node[]): boolean {
  if (root.type === 'ThisExpression') return true;
  if (root.type !== 'Identifier') return false;
  const withinModule = around.filter(({ type }) => type !== 'Program');
  const declared = declarationOf(root.name, withinModule);
  if (!declared) return isParameter(root.name, around);
  // A bundle wraps each module in a function, so there an import is local too.
  return !declared.init || rootOf(declared.init).type !== 'CallExpression';
}

/** Whether the file has `name = fs.readFile`, and then sets or redefines `fs.readFile`. */
function isReplaced(text: string, name: string): boolean {
  const escaped = (code: string) => code.replace(/[$.]/g, '\\$&');
  const saving = new RegExp(
    `(?<![\\w$.])${escaped(name)} ?= ?([\\w$.]+?)\\.([\\w$]+)(?:\\.bind\\(|(?![\\w$.(]))`,
  );
  const [, owner, key] = saving.exec(text) ?? [];
  if (owner === undefined || key === undefined) return false;
  const assigning = `(?<![\\w$.])${escaped(owner)}\\.${escaped(key)} ?=(?!=)`;
  const redefining = `\\(${escaped(owner)}, ?['"]${escaped(key)}['"], ?(?:\\{|function\\b|\\()`;
  return new RegExp(`${assigning}|${redefining}`).test(text);
}

// Reads where the emitter of a call comes from, as far as one file shows.
import type { Node } from '@babel/types';
import type { Position } from '../protocol/frames';
import { receivedArguments } from './arguments';
import { callAt, declarationOf } from './calls';
import { holds, isAdder, nodesIn, textOf } from './listeners';
import { isCall, isFunction, isMember, lastNameOf, nameOf } from './nodes';
import type { TextFile } from './textFile';
import { parameterOf } from './values';

/**
 * A number is the index of a parameter of the running function. `earlier` is what another call was given, and
 * `own` is what the code has made or fetched itself.
 */
export type EmitterSource = number | 'earlier' | 'process' | 'own';

/** How many variables an emitter is followed through. */
const DEEPEST = 4;
const ITERATES = /^(?:forEach|map)$/;

/** For a call such as `emitter.on(…)` or `source.pipe(emitter)`. */
export function emitterSourceAt(file: TextFile, position: Position): EmitterSource {
  const { call, around } = callAt(file, position);
  if (!call) return 'own';
  const receiver = isMember(call.callee) ? [call.callee.object] : [];
  return firstGiven(file, isAdder(call) ? receiver : [...call.arguments, ...receiver], around, 0);
}

/** For what a call passes as one parameter. */
export function argumentSourceAt(file: TextFile, position: Position, index: number): EmitterSource {
  const { call, around } = callAt(file, position);
  if (!call) return 'earlier';
  const { callee } = call;
  if (isMember(callee) && ITERATES.test(lastNameOf(callee) ?? ''))
    return sourceOf(file, callee.object, around, 0);
  const args = receivedArguments(call);
  return args ? firstGiven(file, args.slice(index, index + 1), around, 0) : 'earlier';
}

function firstGiven(file: TextFile, nodes: readonly Node[], around: readonly Node[], depth: number) {
  return nodes.map((node) => sourceOf(file, node, around, depth)).find((each) => each !== 'own') ?? 'own';
}

function sourceOf(file: TextFile, node: Node, around: readonly Node[], depth: number): EmitterSource {
  if (depth > DEEPEST) return 'own';
  if (node.type === 'Identifier') return sourceOfName(file, node.name, around, depth);
  if (!isMember(node)) return firstGiven(file, partsOf(node), around, depth);
  if (node.object.type === 'ThisExpression') return isKeptParameter(file, node) ? 'earlier' : 'own';
  // `options.signal` was handed over, but `request.socket.server` was fetched.
  const isFetched = isMember(node.object) && node.object.object.type !== 'ThisExpression';
  return isFetched ? 'own' : sourceOf(file, node.object, around, depth);
}

/** What a value can be, or be made of. */
function partsOf(node: Node): Node[] {
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate];
  if (node.type === 'LogicalExpression') return [node.left, node.right];
  if (node.type === 'ObjectExpression') return node.properties;
  if (node.type === 'ObjectProperty') return [node.value];
  return node.type === 'SpreadElement' ? [node.argument] : [];
}

function sourceOfName(file: TextFile, name: string, around: readonly Node[], depth: number): EmitterSource {
  if (name === 'process') return 'process';
  const parameter = parameterOf(name, around);
  if (parameter) {
    if (parameter.owner === around.find(isFunction)) return parameter.index;
    const parent = around[around.indexOf(parameter.owner) + 1];
    return parent && isCall(parent) ? 'own' : 'earlier';
  }
  const value = declarationOf(name, around)?.init ?? unpackedFrom(name, around);
  return value ? sourceOf(file, value, around, depth + 1) : 'own';
}

/** `options` in `const { signal } = options`, and `streams` in `for (const stream of streams)`. */
function unpackedFrom(name: string, around: readonly Node[]): Node | undefined {
  const declarators = (node: Node) => (node.type === 'VariableDeclaration' ? node.declarations : []);
  const unpacks = (id: Node) =>
    id.type === 'ObjectPattern' &&
    id.properties.some((each) => 'value' in each && nameOf(each.value) === name);
  return around.flatMap((node) => {
    if (node.type === 'ForOfStatement')
      return declarators(node.left).some(({ id }) => nameOf(id) === name) ? [node.right] : [];
    const declared = node.type === 'BlockStatement' ? node.body.flatMap(declarators) : [];
    return declared.flatMap(({ id, init }) => (init && unpacks(id) ? [init] : []));
  })[0];
}

/** Whether the file has `this.bus = bus` or `this.bus = options.bus`, in a function that was given that. */
function isKeptParameter(file: TextFile, property: Node): boolean {
  const nodes = nodesIn(file);
  return nodes.some((node) => {
    if (node.type !== 'AssignmentExpression' || textOf(file, node.left) !== textOf(file, property))
      return false;
    const name = nameOf(isMember(node.right) ? node.right.object : node.right);
    const around = nodes.filter((outer) => holds(outer, node));
    return name !== undefined && parameterOf(name, around) !== undefined;
  });
}

// Reads where a function is added as a listener, and what kind of function it is.
import type { Node } from '@babel/types';
import type { Position } from '../protocol/frames';
import {
  childrenOf,
  descendants,
  isCall,
  isFunction,
  isMember,
  lastNameOf,
  nameOf,
  nodesAt,
  textValueOf,
  type Call,
} from './nodes';
import { syntaxOf } from './parse';
import { perFile, positionOf, type TextFile } from './textFile';

const ADDER = /^(?:on|once|addListener|prependListener|prependOnceListener|addEventListener)$/;
export const LOOP = /^(?:For|While|DoWhile)/;
const LONGEST_EMITTER = 40;

/** A call, as a stack would show it. */
export interface CallPlace extends Position {
  /** It stands in no function and no loop. */
  readonly runsOnce: boolean;
}

/** A call such as `bus.on('price', listener)`. */
export interface Adding extends CallPlace {
  /** Undefined if it is computed. */
  readonly event?: string;
  /** The code for the emitter, if it is short. */
  readonly emitter?: string;
}

/** A function, or the call of `bind` that makes one. */
export interface ListenerCode {
  /** What other code calls it. */
  readonly name?: string;
  /** The calls in its file that add it, to any event. */
  readonly addings: readonly Adding[];
  /** It calls a function that the one around it was given, so it stands for someone else's listener. */
  readonly isWrapper: boolean;
}

export const nodesIn = perFile((file) => {
  const root = syntaxOf(file);
  return root ? descendants(root) : [];
});
const callsIn = perFile((file) => nodesIn(file).filter(isCall));
export const isAdder = ({ callee }: Call): boolean => ADDER.test(lastNameOf(callee) ?? '');
const addersIn = perFile((file) => callsIn(file).filter(isAdder));

export const textOf = ({ text }: TextFile, node: Node | undefined): string =>
  node ? text.slice(node.start ?? 0, node.end ?? 0) : '';

export const holds = (outer: Node | undefined, inner: Node): boolean =>
  outer !== undefined && (outer.start ?? 0) <= (inner.start ?? 0) && (inner.end ?? 0) <= (outer.end ?? 0);

function nodesAround(file: TextFile, offset: number): Node[] {
  const root = syntaxOf(file);
  return root ? nodesAt(root, offset) : [];
}

/** The innermost function at an offset. */
export function functionAt(file: TextFile, offset: number): Node | undefined {
  return nodesAround(file, offset).find(isFunction);
}

/** The calls such as `this.drain.bind(this)`. */
export const bindingsOf = (file: TextFile, name: string): Node[] =>
  callsIn(file).filter(
    ({ callee }) => isMember(callee) && lastNameOf(callee) === 'bind' && wordOf(callee.object) === name,
  );

export const callsOf = (file: TextFile, names: readonly string[]): CallPlace[] =>
  callsIn(file)
    .filter(({ callee }) => names.includes(lastNameOf(callee) ?? ''))
    .map((call) => placeOfCall(file, call));

/** The calls that add a function by its name. */
export const addingsOfName = (file: TextFile, name: string): Adding[] =>
  addersOfName(file, name).map((call) => addingOf(file, call));

export function listenerCodeOf(file: TextFile, listener: Node): ListenerCode {
  const outer = nodesAround(file, listener.start ?? 0).filter(
    (node) => node !== listener && holds(node, listener),
  );
  const inline = addersIn(file).filter((call) => partsOfListener(call).includes(listener));
  const name = declaredName(listener, outer[0]);
  const named = name === undefined ? [] : addersOfName(file, name);
  // Several functions of a file can have the same name. The nearest call means this one.
  const scope = outer.find((node) => named.some((call) => holds(node, call)));
  const calls = inline.length > 0 ? inline : named.filter((call) => holds(scope, call));
  return { name, addings: calls.map((call) => addingOf(file, call)), isWrapper: isWrapper(listener, outer) };
}

const addersOfName = (file: TextFile, name: string) =>
  addersIn(file).filter((call) => partsOfListener(call).some((part) => wordOf(part) === name));

/** The listener argument and what it is made of, as in `wrap(this.drain)`, but not the bodies of functions. */
function partsOfListener({ arguments: [, listener] }: Call): Node[] {
  const parts: Node[] = listener ? [listener] : [];
  for (const part of parts) if (!isFunction(part)) parts.push(...childrenOf(part));
  return parts;
}

/** `drain` for `drain`, `this.drain` and `this.#drain`. */
function wordOf(node: Node): string | undefined {
  const last = isMember(node) ? node.property : node;
  return last.type === 'PrivateName' ? `#${last.id.name}` : nameOf(last);
}

function declaredName(listener: Node, parent: Node | undefined): string | undefined {
  if (parent?.type === 'VariableDeclarator') return nameOf(parent.id);
  if (parent?.type === 'AssignmentExpression') return wordOf(parent.left);
  if ('key' in listener) return wordOf(listener.key);
  if (parent && 'key' in parent) return wordOf(parent.key);
  return 'id' in listener && listener.id ? nameOf(listener.id) : undefined;
}

function isWrapper(listener: Node, outer: readonly Node[]): boolean {
  // The parameters of a callback, such as a promise's `resolve`, do not come from a caller of the package.
  const isCallback = (index: number) => {
    const parent = outer[index + 1];
    return parent !== undefined && isCall(parent);
  };
  const given = outer.flatMap((node, index) =>
    'params' in node && !isCallback(index) ? node.params.map((param) => nameOf(param)) : [],
  );
  return descendants(listener)
    .filter(isCall)
    .some(({ callee }) => {
      const isIndirect = isMember(callee) && /^(?:call|apply)$/.test(lastNameOf(callee) ?? '');
      const called = nameOf(isIndirect ? callee.object : callee);
      return called !== undefined && given.includes(called);
    });
}

function placeOfCall(file: TextFile, { callee }: Call): CallPlace {
  const offset = (isMember(callee) ? callee.property : callee).start ?? 0;
  const repeats = nodesAround(file, offset).some((node) => isFunction(node) || LOOP.test(node.type));
  return { ...positionOf(file, offset), runsOnce: !repeats };
}

function addingOf(file: TextFile, call: Call): Adding {
  const { callee } = call;
  const emitter = isMember(callee) ? textOf(file, callee.object) : '';
  const isPlain = /^[\w$.#]+$/.test(emitter) && emitter.length <= LONGEST_EMITTER && emitter !== 'this';
  return {
    ...placeOfCall(file, call),
    event: textValueOf(call.arguments[0]),
    emitter: isPlain ? emitter : undefined,
  };
}

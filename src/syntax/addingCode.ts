// Reads what the code around a call that adds a listener does to keep the listeners few.
import type { Node } from '@babel/types';
import type { Position } from '../protocol/frames';
import { callAt } from './calls';
import { isAdder, LOOP, nodesIn, textOf } from './listeners';
import {
  descendants,
  isCall,
  isFunction,
  isMember,
  lastNameOf,
  nameOf,
  textValueOf,
  type Call,
} from './nodes';
import type { TextFile } from './textFile';
import { parameterOf } from './values';

const REMOVER = /^(?:off|removeListener|removeEventListener)$/;

export interface AddingCode {
  /** The call spells out its event. */
  readonly namesEvent: boolean;
  /** Its function is a callback, whose parameters do not come from a caller of the package. */
  readonly isInCallback: boolean;
  /** The listener is a parameter, so its function's caller has made it. */
  readonly addsParameter: boolean;
  /** A flag lets it run only once, as in `if (!this.isSubscribed)`. */
  readonly isGuarded: boolean;
  /** A loop of its own function adds to one event of one emitter. */
  readonly isInLoop: boolean;
  /** It stands in a promise's executor, so the listener is of use only until that has settled. */
  readonly isInPromise: boolean;
  /** The file has a call that removes this listener. */
  readonly isRemovable: boolean;
}

export function addingCodeAt(file: TextFile, position: Position): AddingCode | undefined {
  const { call, around } = callAt(file, position);
  if (!call) return undefined;
  const ownEnd = around.findIndex(isFunction);
  const [owner, parent] = ownEnd < 0 ? [] : around.slice(ownEnd);
  const isInLoop = around.slice(0, Math.max(0, ownEnd)).some(({ type }) => LOOP.test(type));
  const namesEvent = isAdder(call) && textValueOf(call.arguments[0]) !== undefined;
  const emitter = isMember(call.callee) ? nameOf(call.callee.object) : undefined;
  const listener =
    isAdder(call) && call.arguments[1]?.type === 'Identifier' ? call.arguments[1].name : undefined;
  return {
    namesEvent,
    addsParameter: listener !== undefined && parameterOf(listener, around) !== undefined,
    isInCallback: parent !== undefined && isCall(parent),
    isGuarded: owner !== undefined && isGuarded(file, call, owner),
    isInLoop: isInLoop && namesEvent && emitter !== undefined && parameterOf(emitter, around) !== undefined,
    isInPromise: around.some((node) => node.type === 'NewExpression' && nameOf(node.callee) === 'Promise'),
    isRemovable: isAdder(call) && isRemovable(file, call),
  };
}

function isGuarded(file: TextFile, call: Call, owner: Node): boolean {
  const nodes = descendants(owner);
  const flags = nodes.flatMap((node) =>
    node.type === 'AssignmentExpression' && /^(?:true|!0)$/.test(textOf(file, node.right))
      ? textOf(file, node.left)
      : [],
  );
  return nodes.some((node) => {
    if (node.type !== 'IfStatement' || (node.start ?? 0) > (call.start ?? 0)) return false;
    const branch = descendants(node.consequent);
    const decides = branch.includes(call) || branch.some(({ type }) => type === 'ReturnStatement');
    return decides && descendants(node.test).some((part) => flags.includes(textOf(file, part)));
  });
}

function isRemovable(file: TextFile, { arguments: [, listener] }: Call): boolean {
  return nodesIn(file)
    .filter(isCall)
    .some(
      ({ callee, arguments: [, removed] }) =>
        REMOVER.test(lastNameOf(callee) ?? '') && removed && textOf(file, removed) === textOf(file, listener),
    );
}

/**
 * For a call inside a replacement of an emitter's `on` that adds the listener to another emitter.
 * `whole` if the file replaces a function that removes listeners too, and `half` if it does not.
 */
export function redirectionAt(file: TextFile, position: Position): 'whole' | 'half' | undefined {
  const { call, around } = callAt(file, position);
  if (!call || !isAdder(call) || !isMember(call.callee)) return undefined;
  const assignment = around[around.findIndex(isFunction) + 1];
  if (assignment?.type !== 'AssignmentExpression' || !isMember(assignment.left)) return undefined;
  const { left } = assignment;
  if (!/^(?:on|addListener)$/.test(lastNameOf(left) ?? '')) return undefined;

  const named = textOf(file, left.object);
  const nodes = nodesIn(file);
  // A class that only defines its own `on` has no original to keep.
  const keepsOriginal = nodes.some(
    (node) => node !== left && isMember(node) && textOf(file, node) === textOf(file, left),
  );
  if (!keepsOriginal || ['this', named].includes(textOf(file, call.callee.object))) return undefined;
  const replacesRemover = nodes.some(
    (node) =>
      node.type === 'AssignmentExpression' &&
      isMember(node.left) &&
      textOf(file, node.left.object) === named &&
      REMOVER.test(lastNameOf(node.left) ?? ''),
  );
  return replacesRemover ? 'whole' : 'half';
}

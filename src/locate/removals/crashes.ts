// Finds the removal that a program has died of. The error often does not name it, but the failing line does.
import type { Node } from '@babel/types';
import { BAD_OPTION, lastNameIn, type Removal } from '../../protocol/removals';
import { isCall, isFunction, isMember, lastNameOf } from '../../syntax/nodes';
import type { Frames } from '../frames/frameOrder';
import { ASSERTION_ERROR } from './assertions';
import { isApi, type FrameCode } from './frameCode';

interface Crash {
  readonly message: string;
  /** The innermost frame outside Node. */
  readonly place: FrameCode | undefined;
  readonly frames: Frames;
}

/** A property of an instance has no import to show whose it is. The object's name and the file must both fit. */
const INSTANCES: Partial<Record<string, { readonly object: RegExp; readonly file: RegExp }>> = {
  DEP0063: { object: /^(?:res|response)/i, file: /./ },
  DEP0066: { object: /^(?:res|req|this|self|message)/i, file: /\b(?:https?|[gs]etHeader|res|req)\b/ },
  DEP0122: { object: /server/i, file: /\b(?:tls|https)\b/ },
  DEP0178: { object: /ent|file|item|child|^[def]$/i, file: /withFileTypes|opendir/ },
};

/** How an error says that a value was undefined, and which parts of the failing expression it can mean. */
const SYMPTOMS: readonly {
  readonly message: RegExp;
  readonly suspects: (failing: Node) => readonly Node[];
}[] = [
  { message: /is not a (?:function|constructor)/, suspects: (node) => (isCall(node) ? [node.callee] : []) },
  {
    message: /^undefined is not a function|Received undefined|undefined or null to object/,
    suspects: (node) => (isCall(node) ? node.arguments : []),
  },
  { message: /^Cannot (?:read|set) properties of undefined/, suspects: objectsIn },
  {
    message: /^Cannot destructure/,
    suspects: (node) => (node.type === 'VariableDeclarator' && node.init ? [node.init] : []),
  },
  {
    message: /^Right-hand side of 'instanceof'/,
    suspects: (node) => (node.type === 'BinaryExpression' ? [node.right] : []),
  },
  {
    message: /^Class extends value undefined/,
    suspects: (node) => ('superClass' in node && node.superClass ? [node.superClass] : []),
  },
];

const IS_CAUSE: Record<Removal['kind'], (row: Removal, crash: Crash) => boolean> = {
  function: isMissingProperty,
  value: isMissingProperty,
  module: ({ id }, { message }) =>
    new RegExp(`^(?:Cannot find (?:module|package) '|No such built-in module: node:)${id}\\b`).test(message),
  binding: ({ id }, { message }) => message === `No such module: ${id}`,
  behaviour: ({ crash }, { message, place }) => {
    const callee = place?.around.find(isCall)?.callee;
    const isTheCall = !crash?.calls || crash.calls.includes((callee && lastNameOf(callee)) ?? '');
    return crash !== undefined && new RegExp(crash.message).test(message) && isTheCall;
  },
  syntax: (_, { message, place }) =>
    message === ASSERTION_ERROR && place?.around.some((node) => 'source' in node) === true,
  loading: (_, { message, frames }) =>
    message.includes('is not defined in ES module scope') &&
    /[\\/][^.\\/]+$/.test(frames[0]?.file ?? '') &&
    frames.some(({ name }) => name?.endsWith('importSyncForRequire')),
  // Node's own error says all that there is to say.
  addon: () => false,
  flag: ({ id }, { message }) => message === `${BAD_OPTION}${id}`,
};

export const causeOfCrash = (removed: readonly Removal[], crash: Crash): Removal | undefined =>
  removed.find((row) => IS_CAUSE[row.kind](row, crash));

function isMissingProperty(row: Removal, { message, place }: Crash): boolean {
  const [, module, name] =
    /^The requested module '(?:node:)?(\w+)' does not provide an export named '(\w+)'/.exec(message) ?? [];
  if (module) return row.id === `${module}.${name}`;
  if (!place) return false;

  const end = place.around.findIndex(
    (node) => isFunction(node) || /^(?:BlockStatement|Program)$/.test(node.type),
  );
  const failing = place.around.slice(0, end);
  return SYMPTOMS.filter((symptom) => symptom.message.test(message)).some(({ suspects }) => {
    const nearest = failing.map(suspects).find((nodes) => nodes.length > 0) ?? [];
    return nearest.some((node) => isProperty(node, row, place) && fitsMessage(node, message, place));
  });
}

/** V8 points at the property that it could not read, or at the start of a chain or an assignment. */
function objectsIn(node: Node): Node[] {
  if (node.type === 'AssignmentExpression') return objectsIn(node.left);
  return isMember(node) ? [node.object, ...objectsIn(node.object)] : [];
}

/** In "reading 'prototype'", that has to be what is read from the suspect. */
function fitsMessage(suspect: Node, message: string, { code }: FrameCode): boolean {
  const key = /\((?:reading|setting) '(.*)'\)$/.exec(message)?.[1];
  const parent = code.parentOf(suspect);
  return (
    key === undefined ||
    (parent !== undefined && isMember(parent) && (parent.computed || lastNameOf(parent) === key))
  );
}

function isProperty(node: Node, row: Removal, { code }: FrameCode): boolean {
  if (isApi(node, code, row.id)) return true;
  const instance = row.id.includes('.prototype.') ? INSTANCES[row.code ?? ''] : undefined;
  if (!instance || !isMember(node) || lastNameOf(node) !== lastNameIn(row)) return false;
  const object = node.object.type === 'ThisExpression' ? 'this' : (lastNameOf(node.object) ?? '');
  return instance.object.test(object) && instance.file.test(code.text);
}

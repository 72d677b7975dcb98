// Whether what the agent has seen will break on the target. docs/next-node.md says what counts as guarded.
import type { Node } from '@babel/types';
import type { UseSighting } from '../../protocol/frames';
import { lastNameIn, type Removal } from '../../protocol/removals';
import { hasFallbackAround } from '../../syntax/catches';
import { isCallee, loadedBy } from '../../syntax/code';
import { isCall, isFunction, isMember, nameOf, withoutCasts } from '../../syntax/nodes';
import type { Upgrade } from '../../syntax/versionTests';
import type { Clues } from '../clues/clues';
import { isOnlyModeOfAccess } from './accessMode';
import { codeAt, isApi, mentionAt, type FrameCode } from './frameCode';

/** How many frames away a function's name, or a `try` in the same file, still counts. */
const NEAR_FRAMES = 4;

interface Use {
  readonly row: Removal;
  readonly name: string;
  /** The frames outside Node, innermost first. Each is parsed only if it is asked for. */
  readonly frames: readonly (() => FrameCode | undefined)[];
  readonly reads: readonly (() => FrameCode | undefined)[];
}

const WILL_BREAK: Record<UseSighting, (use: Use) => boolean> = {
  call: (use) => isBrokenCall(use) && !isCaught(use),
  member: (use) => isBrokenMember(use) && !isCaught(use),
  read: (use) => isBrokenRead(use) && !(readThrows(use) && isCaught(use)),
  text: (use) => runsOnLoad(use) && WILL_BREAK.read(use),
  load: (use) => !isBehindTest(use) && !(throws(use.row) && isCaught(use)),
  import: isBrokenImport,
  flag: () => true,
};

export function willBreak(clues: Clues, row: Removal, sighting: UseSighting, upgrade: Upgrade): boolean {
  const { project, request } = clues;
  const lazily = (frames: Clues['frames']) =>
    frames.filter(({ kind }) => kind !== 'node').map((frame) => () => codeAt(project, frame, upgrade));
  const reads = (request.stack.suspicion?.reads ?? []).flatMap((read) => clues.resolve([read]));
  return WILL_BREAK[sighting]({
    row,
    name: lastNameIn(row),
    frames: lazily(clues.frames),
    reads: lazily(reads),
  });
}

function mentionIn(place: FrameCode | undefined, { name, row }: Use) {
  const node = place && mentionAt(place, name);
  return place && node && { place, node, guards: place.guardsOf(row.id, node) };
}

/** The call may be of a copy, or under another name, so the name is looked for in a few frames, and then where it was read. */
function isBrokenCall(use: Use): boolean {
  const { row, frames } = use;
  const caller = frames[0]?.();
  if (!caller) return true;
  const callee = caller.around.find(isCall)?.callee;
  if (callee && caller.guardsOf(row.id, callee).protects(withoutCasts(callee))) return false;

  const named = frames
    .slice(0, NEAR_FRAMES)
    .map((frame) => mentionIn(frame(), use))
    .find(Boolean);
  if (named) return isUnprepared(named, use);
  const namedReads = readersOf(use);
  return namedReads.length > 0 && namedReads.every((read) => isUnprepared(read, use));
}

/** `SlowBuffer.prototype` throws, but a loop over a module's functions finds one less. */
function isBrokenMember(use: Use): boolean {
  const named = mentionIn(use.frames[0]?.(), use);
  if (!named) return false;
  // `new` reads the prototype too, and is reported as a call.
  return !isCallee(named.node, named.place.code) && isUnprepared(named, use);
}

type Mention = NonNullable<ReturnType<typeof mentionIn>>;

const isGuarded = ({ guards, node }: Mention) => guards.protects(node);

/** The agent has found these by their name alone, which another object's property may have too. */
function readersOf(use: Use): Mention[] {
  const { row, reads } = use;
  const isOfApi = ({ node, place }: Mention) =>
    row.id.includes('.prototype.') || isApi(node, place.code, row.id);
  return reads.flatMap((read) => mentionIn(read(), use) ?? []).filter(isOfApi);
}

function isUnprepared(mention: Mention, use: Use): boolean {
  const { row } = use;
  const { place, guards, node } = mention;
  if (isGuarded(mention)) return false;
  const readers = readersOf(use);
  if (readers.some((read) => read.guards.isPolyfilled)) return false;

  const isReadHere = isMember(node) && (isApi(node, place.code, row.id) || row.id.includes('.prototype.'));
  if (isReadHere) return true;
  // A variable, or another module's export. Whoever filled it may have had a fallback.
  const isFromThisFile = isApi(node, place.code, row.id);
  const sources = isFromThisFile ? readers.filter((read) => read.place.code === place.code) : readers;
  const hasFallback = (read: Mention) => isGuarded(read) || hasFallbackAround(read.node, read.place.code);
  return !(node.type === 'Identifier' && guards.isTestedAnywhere) && !sources.some(hasFallback);
}

/** A value that has gone is undefined. A copy or a loop reads it without naming it, and breaks nothing. */
function isBrokenRead(use: Use): boolean {
  const { row, frames } = use;
  const place = frames[0]?.();
  const isOnFrameLine = (node: Node) =>
    node.loc && place && node.loc.start.line <= place.frame.line && place.frame.line <= node.loc.end.line;
  const mention = mentionIn(place, use);
  if (!place || !mention || !isOnFrameLine(mention.node) || isGuarded(mention)) return false;

  const { node, guards } = mention;
  const parent = place.code.parentOf(node);
  const isUnpacked =
    parent?.type === 'ObjectProperty' && place.code.parentOf(parent)?.type === 'ObjectPattern';
  const isAssigned = parent?.type === 'AssignmentExpression' && parent.left === node;
  if (isAssigned || (!isMember(node) && !isUnpacked)) return false;
  const isKept = isUnpacked || parent?.type === 'VariableDeclarator';
  if (isKept && guards.isTestedAnywhere) return false;
  if (row.id === 'fs.F_OK' && isOnlyModeOfAccess(node, place.code)) return false;
  // A name in a file's text may be any object's.
  const isByText = row.isFixed && !row.id.includes('.prototype.');
  return !isByText || isApi(node, place.code, row.id);
}

/** No `try` helps against an undefined, unless something is read from that at once. */
function readThrows(use: Use): boolean {
  const mention = mentionIn(use.frames[0]?.(), use);
  const parent = mention?.place.code.parentOf(mention.node);
  return parent?.type === 'MemberExpression' && parent.object === mention?.node;
}

const throws = ({ effect }: Removal) => effect === undefined || effect.includes('throw');

const runsOnLoad = ({ frames }: Use) => frames[0]?.()?.around.some(isFunction) === false;

function isBehindTest({ row, frames }: Use): boolean {
  const place = frames[0]?.();
  const [node] = place?.around ?? [];
  return node !== undefined && place?.guardsOf(row.id, node).isBehindTest(node) === true;
}

/** A test runner or a server catches everything, so only a nearby `try` counts, or one around the `require` of an optional package. */
function isCaught({ frames }: Use): boolean {
  const innermost = frames[0]?.();
  return frames.some((frame, index) => {
    const place = frame();
    const [node] = place?.around ?? [];
    if (!place || !node || !hasFallbackAround(node, place.code)) return false;
    const call = place.around.find(isCall);
    const isNear = index < NEAR_FRAMES && place.code === innermost?.code;
    return isNear || (call !== undefined && loadedBy(call) !== undefined);
  });
}

/** A named import of a missing export fails when the module is linked, even if it is never used. */
function isBrokenImport({ row, name, frames }: Use): boolean {
  const place = frames[0]?.();
  const statement = place?.around.find(({ type }) =>
    /^(?:Import|ExportNamed|ExportAll)Declaration$/.test(type),
  );
  if (!place || !statement || !('source' in statement) || !statement.source) return false;
  if (row.kind !== 'function' && row.kind !== 'value') return true;
  // A compiler may drop an unused import, or make a `require` of it. If it is used, that is seen.
  if (/\.[cm]?tsx?$/.test(place.frame.file)) return false;
  const importedBy = (part: Node) =>
    nameOf(
      part.type === 'ImportSpecifier'
        ? part.imported
        : part.type === 'ExportSpecifier'
          ? part.local
          : statement,
    );
  return 'specifiers' in statement && (statement.specifiers ?? []).some((part) => importedBy(part) === name);
}

// Whose problem a warning is. `inside` runs from the frame that raised it to the user's code.
import type { Package } from '../../project/packages';
import type { WarningText } from '../../protocol/records';
import type { Place } from '../../syntax/sites';
import { packagesOf, runsInContext, type Frames } from '../frames/frameOrder';
import type { SourceFrame } from '../frames/sourceFrames';

export interface Blame {
  /** The user's own code, their use of a package's feature, a package's own doing, or not settled. */
  readonly whose: 'own' | 'feature' | 'package' | 'unknown';
  /** From one of the user's dependencies to the package at fault or, if that is not settled, to the one that raised it. */
  readonly chain: readonly Package[];
  /** The package that emitted the warning, if it is not the one at fault. */
  readonly raiser?: Package;
  /** The line inside the package at fault. */
  readonly inside?: Place;
}

/** The chain is in the order of the stack, and ends with the package at fault. */
export type Verdict = Pick<Blame, 'whose' | 'chain' | 'raiser'>;

/** What the code of the packages on the stack has to say. */
export interface Witness {
  /** Whether the frame calls what it was given (`call`), or what its package has replaced (`patch`). */
  passesOn(frame: SourceFrame): 'call' | 'patch' | undefined;
  wordsMessage(owner: Package): boolean;
  /** Whether the frame's code uses what the message is about. Undefined if the message names nothing to look for. */
  usesFeature(frame: SourceFrame): boolean | undefined;
  /** Whether the message names an option or a key that the user wrote. */
  namesUsersKey(): boolean;
  /** The innermost frame whose call gives the option or the event that Node's message is about. It may be the user's. */
  argumentGiver(): SourceFrame | undefined;
  /** The first frame from this one on whose call names the function of Node's that has warned. It may be the user's. */
  functionNamer(from: SourceFrame): SourceFrame | undefined;
  /** Whether the message is about an environment variable. */
  namesVariable(): boolean;
  /** Whether the frame's file sets that variable. */
  setsVariable(frame: SourceFrame): boolean;
  isDeprecation(): boolean;
  isDirectDependency(owner: Package): boolean;
  /** Whether it belongs to the tool that the command started. */
  isLauncher(owner: Package): boolean;
}

const callsListeners = ({ file, name = '' }: SourceFrame) =>
  /emit$/i.test(name) ||
  /^node:(?:async_hooks|diagnostics_channel|internal\/(?:streams|event_target))/.test(file);

/** Node's warnings are the doing of whoever called Node, and a package's of whoever called that package. */
export function blameOf(inside: Frames, hasSite: boolean, witness: Witness): Verdict {
  if (packagesOf(inside).length === 0) return { whose: hasSite ? 'own' : 'unknown', chain: [] };
  const author = authorOf(inside, witness);
  if (author) return blameForPackage(inside, author, witness);
  return (
    blameForVariable(inside, witness) ??
    blameForArgument(inside, witness) ??
    blameForNode(inside, hasSite, witness)
  );
}

/** The package that worded the warning, unless Node did. A helper only emits what its caller gives it. */
export function authorOf(inside: Frames, witness: Witness): Package | undefined {
  const emitter = emitterOf(inside);
  const caller = packagesOf(inside).at(-2);
  return emitter && caller && !witness.wordsMessage(emitter) ? caller : emitter;
}

const emitterOf = (inside: Frames) =>
  inside.find(({ kind }) => kind === 'node' || kind === 'package' || kind === 'user')?.package;

/** Node warns of a variable at the first call that reads it, and that caller has seldom set it. */
function blameForVariable(inside: Frames, witness: Witness): Verdict | undefined {
  if (!witness.namesVariable()) return undefined;
  const setter = inside.find((frame) => frame.kind === 'package' && witness.setsVariable(frame));
  return setter
    ? { whose: 'package', chain: chainTo(inside, setter) }
    : { whose: 'unknown', chain: packagesOf(inside) };
}

/** Packages such as execa hand their caller's arguments on to Node. */
function blameForArgument(inside: Frames, witness: Witness): Verdict | undefined {
  const giver = witness.argumentGiver();
  if (!giver) return undefined;
  if (giver.package) return { whose: 'package', chain: chainTo(inside, giver) };
  const { caller } = callerOfNode(inside, witness);
  return caller ? { whose: 'feature', chain: packagesOf(inside).slice(0, 1) } : { whose: 'own', chain: [] };
}

function blameForNode(inside: Frames, hasSite: boolean, witness: Witness): Verdict {
  const { caller, viaListener } = callerOfNode(inside, witness);
  if (caller && !viaListener) return { whose: 'package', chain: chainTo(inside, caller) };
  // Only wrappers are left. Without a line of the user's right below them, nobody is known to have called.
  const isUsersCall = hasSite && !caller && inside.at(-1)?.kind !== 'node';
  return isUsersCall
    ? { whose: 'own', chain: [] }
    : { whose: 'unknown', chain: packagesOf(inside).slice(-1) };
}

function blameForPackage(inside: Frames, author: Package, witness: Witness): Verdict {
  const emitter = emitterOf(inside);
  const helper = emitter?.folder === author.folder ? undefined : emitter;
  const first = inside.findIndex((frame) => isIn(frame, author));
  const others = inside
    .slice(first)
    .filter((frame) => !isIn(frame, author) && !(helper && isIn(frame, helper)));
  const { caller, viaListener, viaWrapper } = callerFrom(others, 0, witness, true);
  const usersUse: Verdict = { whose: 'feature', chain: [author], raiser: helper };
  if (!caller?.package) return usersUse;

  const callersFault: Verdict = { whose: 'package', chain: chainTo(others, caller), raiser: author };
  const unsettled: Verdict = { whose: 'unknown', chain: [...callersFault.chain, author] };
  const isCallback = viaListener || viaWrapper;
  const usesFeature = witness.usesFeature(caller);
  if (usesFeature) return callersFault;
  if (witness.namesUsersKey()) return { ...usersUse, chain: unsettled.chain };
  if (!witness.isDirectDependency(author)) {
    // Any other warning may be about the user's settings, or their version of Node.
    const isCallersDoing = witness.isDeprecation() && !isCallback && usesFeature !== false;
    return isCallersDoing ? callersFault : unsettled;
  }
  return isCallback || witness.isLauncher(caller.package) ? usersUse : unsettled;
}

/** A spy or an instrumentation has many frames, and only its last passes the call on. Its caller names the function. */
function callerOfNode(inside: Frames, witness: Witness): { caller?: SourceFrame; viaListener: boolean } {
  const start = inside.findIndex(({ kind }) => kind === 'package');
  const nearest = callerFrom(inside, start, witness);
  const isWrapped = nearest.viaWrapper || inside.slice(0, start).some(runsInContext);
  const namer = isWrapped && nearest.caller && witness.functionNamer(nearest.caller);
  return namer ? { caller: namer.package && namer, viaListener: false } : nearest;
}

/** The first frame from `start` on whose package does more than pass the call on, and what lay in between. */
function callerFrom(frames: Frames, start: number, witness: Witness, fromPackage = false) {
  let [viaListener, viaWrapper] = [false, false];
  let patcher: Package | undefined;
  for (const frame of frames.slice(start)) {
    if (frame.kind === 'node' && (viaWrapper || fromPackage)) viaListener ||= callsListeners(frame);
    if (!frame.package || (patcher && isIn(frame, patcher))) continue;
    const passing = witness.passesOn(frame);
    if (!passing) return { caller: frame, viaListener, viaWrapper };
    viaWrapper = true;
    patcher = passing === 'patch' ? frame.package : undefined;
  }
  return { caller: undefined, viaListener, viaWrapper };
}

const isIn = (frame: SourceFrame, { folder }: Package) => frame.package?.folder === folder;

const chainTo = (frames: Frames, caller: SourceFrame) => packagesOf(frames.slice(frames.indexOf(caller)));

/** Yarn adds a loader to every Node that it starts, and Node warns of that. */
export function yarnsOwnWarning({ message }: WarningText): Blame | undefined {
  if (!message.includes('--experimental-loader') || !message.includes('.pnp.loader.mjs')) return undefined;
  return { whose: 'unknown', chain: [{ name: 'yarn', installedAs: 'yarn', folder: 'yarn' }] };
}

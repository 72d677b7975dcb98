// Who raised a warning, and who called them. `inside` runs from the frame that raised it to the user's code.
import type { Package } from '../../project/packages';
import { namesFunctionAt } from '../../syntax/calls';
import { passingAt } from '../../syntax/passing';
import { calledFunctionOf, isIn, packagesOf, runsInContext, type Frames } from '../frames/frameOrder';
import type { SourceFrame } from '../frames/sourceFrames';
import type { Clues } from './clues';
import { isAuthor } from './messageText';

/** The first frame whose package does more than pass a call on, and what lay before it. */
export interface Caller {
  /** Undefined if no package is left: the caller is then the user, or is not on the stack. */
  readonly frame?: SourceFrame;
  readonly isBehindWrapper: boolean;
  /** An emitter of Node's made the call, so the frame need not have known what it was calling. */
  readonly isBehindEmitter: boolean;
}

/** The package that worded a warning. */
export interface Authorship {
  readonly author: Package;
  /** The package that only emitted it for the author. */
  readonly helper?: Package;
}

const isEmitter = ({ file, name = '', kind }: SourceFrame) =>
  kind === 'node' &&
  (/emit$/i.test(name) ||
    /^node:(?:async_hooks|diagnostics_channel|internal\/(?:streams|event_target))/.test(file));

/** Undefined if Node or the user worded it. */
export function authorshipOf(clues: Clues, inside: Frames): Authorship | undefined {
  const raiser = inside.find(({ kind }) => kind === 'node' || kind === 'package' || kind === 'user')?.package;
  if (!raiser) return undefined;
  const hasWords = (frame: SourceFrame) =>
    isIn(frame, raiser) &&
    isAuthor(raiser.name, clues.project.files.read(frame.file)?.text ?? '', clues.request.message);
  const next = packagesOf(inside).at(-2);
  return next && !inside.some(hasWords) ? { author: next, helper: raiser } : { author: raiser };
}

export function callerOfAuthor(clues: Clues, inside: Frames, { author, helper }: Authorship): Caller {
  const outward = inside.slice(inside.findIndex((frame) => isIn(frame, author)));
  const others = outward.filter((frame) => !isIn(frame, author) && !isIn(frame, helper));
  const frame = firstNonWrapper(clues, others);
  const before = frame ? others.slice(0, others.indexOf(frame)) : others;
  return { frame, isBehindWrapper: packagesOf(before).length > 0, isBehindEmitter: before.some(isEmitter) };
}

export function callerOfNode(clues: Clues, inside: Frames): Caller {
  const start = inside.findIndex(({ kind }) => kind === 'package');
  const frame = firstNonWrapper(clues, inside);
  const before = inside.slice(start, frame && inside.indexOf(frame));
  const isBehindWrapper = before.length > 0 || inside.slice(0, start).some(runsInContext);
  // A spy or an instrumentation has many frames, and only its last passes the call on. Its caller names the function.
  const namer = isBehindWrapper && frame && firstToNameFunction(clues, frame);
  if (namer) return { frame: namer.package && namer, isBehindWrapper, isBehindEmitter: false };
  return { frame, isBehindWrapper, isBehindEmitter: before.some(isEmitter) };
}

function firstNonWrapper(clues: Clues, frames: Frames): SourceFrame | undefined {
  /** A package that has replaced a function reaches the original through further frames of its own. */
  let patcher: Package | undefined;
  for (const frame of frames) {
    if (!frame.package || isIn(frame, patcher)) continue;
    const file = clues.fileAsRun(frame);
    const passing = file && passingAt(file, frame);
    if (!passing) return frame;
    patcher = passing === 'patch' ? frame.package : undefined;
  }
  return undefined;
}

/** The first frame from this one on whose call names the function of Node's that has warned. It may be the user's. */
function firstToNameFunction(clues: Clues, from: SourceFrame): SourceFrame | undefined {
  const { callers, inside } = clues;
  const name = calledFunctionOf(inside);
  if (!name || !callers.includes(from)) return undefined;
  const names = name === 'addListener' ? [name, 'on', 'once'] : [name];
  return clues.findFrame(
    callers.slice(callers.indexOf(from)),
    (file, frame) => namesFunctionAt(file, frame, names) && !passingAt(file, frame),
  );
}

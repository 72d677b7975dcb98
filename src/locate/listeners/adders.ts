// The call that added an event's last listener, and who gave a package the emitter.
import { dependenciesOf } from '../../project/packages';
import { argumentSourceAt, emitterSourceAt, type EmitterSource } from '../../syntax/emitterSources';
import { callerOfNode } from '../clues/callers';
import type { Clues } from '../clues/clues';
import { isIn, userFrameOf } from '../frames/frameOrder';
import type { SourceFrame } from '../frames/sourceFrames';
import { isInStandIn } from './standIns';

/** `other` is a package that uses this one, or a caller that is not on the stack. */
export type Giver = 'user' | 'other' | 'process' | 'own';

/** The first call on the stack that does more than pass a request for a listener on. */
export function lastAdderOf(clues: Clues): SourceFrame | undefined {
  const inside = clues.inside.filter((frame) => !isInStandIn(frame));
  return callerOfNode(clues, inside).frame ?? userFrameOf(clues.frames);
}

/** Whether the user's code called the package of this frame, with no other between. */
export function isCalledByUser({ inside, frames }: Clues, frame: SourceFrame): boolean {
  const outward = inside.slice(inside.indexOf(frame));
  const isDirect = outward.every((each) => isIn(each, frame.package) || !(each.package || isNodes(each)));
  return inside.includes(frame) && isDirect && userFrameOf(frames) !== undefined;
}

/** Follows the emitter outward, through the parameters of the package's functions on the stack. */
export function giverOf(clues: Clues, adder: SourceFrame): Giver {
  const { inside, frames, project } = clues;
  const file = clues.fileAsRun(adder);
  let source: EmitterSource = file ? emitterSourceAt(file, adder) : 'own';
  const callers = inside.includes(adder) ? inside.slice(inside.indexOf(adder) + 1) : [];

  for (const caller of callers) {
    if (typeof source !== 'number') break;
    if (isNodes(caller)) return 'own';
    if (!caller.package) continue;
    if (!isIn(caller, adder.package)) {
      // A framework that calls a plugin or a hook has not asked it for a listener.
      const isUser = dependenciesOf(project.files, caller.package).some((each) => isIn(adder, each));
      return isUser ? 'other' : 'own';
    }
    const text = clues.fileAsRun(caller);
    source = text ? argumentSourceAt(text, caller, source) : 'earlier';
  }
  if (typeof source === 'number') return inside.includes(adder) && userFrameOf(frames) ? 'user' : 'other';
  return source === 'earlier' ? 'other' : source;
}

/** A native function such as `forEach` has no file. */
const isNodes = ({ file }: SourceFrame) => file.startsWith('node:');

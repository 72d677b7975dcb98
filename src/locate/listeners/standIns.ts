// Packages that stand in for Node's streams and events. Like Node, they add only the listeners that their caller asks for.
import type { SourceFrame } from '../frames/sourceFrames';

const STAND_INS = new Set([
  'readable-stream',
  'stream-browserify',
  'streamx',
  'minipass',
  'end-of-stream',
  'pump',
  'events',
]);

export const isStandIn = (name: string | undefined): boolean => name !== undefined && STAND_INS.has(name);

export const isInStandIn = (frame: SourceFrame): boolean => isStandIn(frame.package?.name);

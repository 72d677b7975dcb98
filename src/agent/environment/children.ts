import { refusesPreload, requireOption } from '../../protocol/nodeOptions';
import { destinationOf } from '../../protocol/preload';
import type { Spawn } from '../preload/spawnHook';
import { holdsOurs, requiredFiles, withOursFirst, withoutOurs } from './preloadOrder';

const NAME = 'NODE_OPTIONS=';

export interface Parent {
  /** The paths of our preloads, with the one that counts first. */
  readonly ours: readonly string[];
  /** Its own NODE_OPTIONS, as they are now. */
  readonly options: string;
  canReadAgent(): boolean;
}

/** Mends the NODE_OPTIONS of a child that is about to start. Returns whether it is a Node that goes unwatched. */
export function prepareChild(child: Spawn, parent: Parent): boolean {
  const { envPairs } = child;
  const index = envPairs.findIndex((pair) => pair.slice(0, NAME.length).toUpperCase() === NAME);
  const given = envPairs[index]?.slice(NAME.length) ?? '';
  // The parent is the `node-warnings` command or an editor, and starts a run of its own.
  if (
    requiredFiles(given).some((file) => destinationOf(file) && !holdsOurs(requireOption(file), parent.ours))
  )
    return false;
  if (!holdsOurs(given, parent.ours) && !wasDroppedByParser(given, parent)) {
    return (given !== '' || isNode(child.file)) && !isDebuggersWatchdog(child);
  }

  const canLoad =
    !refusesPreload(`${child.args.join(' ')} ${given}`) && !runsAsAnotherUser(child) && parent.canReadAgent();
  const mended = canLoad ? withOursFirst(given, parent.ours) : withoutOurs(given, parent.ours);
  // An empty NODE_OPTIONS would still hide the one in an env file.
  if (!mended) envPairs.splice(index, 1);
  else if (mended !== given.trim()) envPairs[index] = NAME + mended;
  return !canLoad;
}

/** A parent that passes on another of its preloads meant to pass on all. One that passes on none has chosen so. */
function wasDroppedByParser(given: string, { options, ours }: Parent): boolean {
  const passedOn = requiredFiles(given);
  return holdsOurs(options, ours) && requiredFiles(options).some((file) => passedOn.includes(file));
}

const isNode = (file: string) => file === process.execPath || /(?:^|[\\/])node(?:\.exe)?$/i.test(file);

const isDebuggersWatchdog = ({ envPairs }: Spawn) =>
  envPairs.some((pair) => pair.startsWith('NODE_INSPECTOR_INFO='));

/** The agent's file is in this user's home, and a `--require` that cannot be read stops Node. */
const runsAsAnotherUser = ({ uid }: Spawn) => typeof uid === 'number' && uid !== process.geteuid?.();

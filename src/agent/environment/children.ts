import { RESTORED_VARIABLE } from '../../protocol/channel';
import { isNodeProgram, leadingOptions, refusesPreload, requireOption } from '../../protocol/nodeOptions';
import { shimFor } from '../../protocol/nodeShim';
import { destinationOf } from '../../protocol/preload';
import type { Start } from '../../protocol/programs';
import { mayStartNode, replacesOptions, scriptsOf, type Scripts } from '../../protocol/shellScripts';
import * as disk from '../preload/builtins';
import type { Spawn } from './asyncChildren';
import { holdsOurs, requiredFiles, withOursFirst, withoutOurs } from './preloadOrder';

export interface Parent {
  /** The paths of our preloads, with the one that counts first. */
  readonly ours: readonly string[];
  /** Its own NODE_OPTIONS, as they are now. */
  readonly options: string;
  /** The record folder, if the run is the command's. That follows a child even against its parent's choice. */
  readonly commandFolder: string | undefined;
  canReadAgent(): boolean;
}

const REPLACED = 'it was started with NODE_OPTIONS of its own';

/** Mends the environment of a child that is about to start. Returns why it goes unwatched, if it does. */
export function prepareChild(child: Spawn, parent: Parent): string | undefined {
  const given = variableOf(child, 'NODE_OPTIONS') ?? '';
  if (startsAnotherRun(given, parent) || isDebuggersWatchdog(child)) return undefined;
  const isPassedOn = holdsOurs(given, parent.ours) || wasDroppedByParser(given, parent);
  const start = startOf(child);
  // A node.cmd would end any batch file that calls it, so Windows has no shim.
  const shimFolder = process.platform === 'win32' ? undefined : parent.commandFolder;
  const scripts = shimFolder === undefined ? inlineScriptOf(child) : scriptsOf(disk, start);
  const mayBeNode =
    isPassedOn ||
    given !== '' ||
    isNode(child.file) ||
    (shimFolder !== undefined && mayStartNode(disk, start, scripts));
  if (!mayBeNode) return undefined;
  if (!isPassedOn && !parent.commandFolder) return REPLACED;

  const obstacle = obstacleTo(child, given, parent);
  if (obstacle) {
    setOptions(child, given, withoutOurs(given, parent.ours));
    return obstacle;
  }
  const isOnlyOurs = withoutOurs(given, parent.ours) === '';
  const run = { disk, preload: parent.ours[0] ?? '', isOnlyOurs };
  const shim =
    shimFolder === undefined ? undefined : shimFor({ ...run, recordFolder: shimFolder }, start, scripts);
  setOptions(child, given, shim?.dropsOptions ? '' : withOursFirst(given, parent.ours));
  if (given === '' && !shim?.dropsOptions) setVariable(child, RESTORED_VARIABLE, '1');
  if (shim?.path) setVariable(child, 'PATH', shim.path);
  return shim ? shim.gap : replacesOptions(scripts.text) ? REPLACED : undefined;
}

const startOf = (child: Spawn): Start => ({
  file: child.file,
  args: child.args,
  cwd: child.cwd || '.',
  path: variableOf(child, 'PATH') ?? '',
});

/** The parent is the `node-warnings` command or an editor. */
const startsAnotherRun = (given: string, { ours }: Parent) =>
  requiredFiles(given).some((file) => !holdsOurs(requireOption(file), ours) && destinationOf(file));

/** A parent that passes on another of its preloads meant to pass on all. One that passes on none has chosen so. */
function wasDroppedByParser(given: string, { options, ours }: Parent): boolean {
  const passedOn = requiredFiles(given);
  return holdsOurs(options, ours) && requiredFiles(options).some((file) => passedOn.includes(file));
}

/** A `--require` that cannot be read stops Node, and the agent's file is in this user's home. */
function obstacleTo({ file, args, uid }: Spawn, given: string, parent: Parent): string | undefined {
  const commandLine = (isNode(file) ? leadingOptions(args.slice(1)) : args).join(' ');
  if (refusesPreload(commandLine, given)) return 'the permission model would refuse the agent';
  if (typeof uid === 'number' && uid !== process.geteuid?.()) return 'it runs as another user';
  return parent.canReadAgent() ? undefined : 'the agent’s file cannot be read';
}

/** What a shell is given to run. Outside the command, no file is read for it. */
function inlineScriptOf({ args }: Spawn): Scripts {
  const flag = args.findIndex((arg) => /^[-/]c$/i.test(arg));
  return { text: flag < 0 ? '' : args.slice(flag + 1).join(' '), isPartial: false };
}

const isNode = (file: string) => file === process.execPath || isNodeProgram(file);

const isDebuggersWatchdog = (child: Spawn) => variableOf(child, 'NODE_INSPECTOR_INFO') !== undefined;

function setOptions(child: Spawn, given: string, mended: string): void {
  // An empty NODE_OPTIONS would still hide the one in an env file.
  if (mended !== given.trim()) setVariable(child, 'NODE_OPTIONS', mended || undefined);
}

/** Windows ignores the case of a name. */
function indexOf({ envPairs }: Spawn, name: string): number {
  const nameIn = (pair: string) => pair.slice(0, name.length + 1);
  const spelled = (text: string) => (process.platform === 'win32' ? text.toUpperCase() : text);
  return envPairs.findIndex((pair) => spelled(nameIn(pair)) === `${name}=`);
}

const variableOf = (child: Spawn, name: string) =>
  child.envPairs[indexOf(child, name)]?.slice(name.length + 1);

function setVariable(child: Spawn, name: string, value: string | undefined): void {
  const index = indexOf(child, name);
  const pairs = value === undefined ? [] : [`${name}=${value}`];
  if (index < 0) child.envPairs.push(...pairs);
  else child.envPairs.splice(index, 1, ...pairs);
}

import { RESTORED_VARIABLE } from '../../protocol/channel';
import { joinOptions } from '../../protocol/nodeOptions';
import { builtin } from '../preload/builtins';
import { optionsInEnvFiles } from './envFiles';
import { holdsOurs, withOursFirst, withoutOurs } from './preloadOrder';
import { relaunch } from './relaunch';
import { preloadArgument } from './workers';

/** Undoes what our preload would change in this process's NODE_OPTIONS. Returns whether the program runs in a child. */
export function arrangeOwnOptions(ours: readonly string[]): boolean {
  const options = process.env.NODE_OPTIONS ?? '';
  if (!holdsOurs(options, ours)) return false;
  const arranged = (process.env.NODE_OPTIONS = withOursFirst(options, ours));

  // Node ignores the NODE_OPTIONS of an env file once the environment has the variable.
  const isOnlyOurs = withoutOurs(options, ours) === '';
  const hidden =
    isOnlyOurs && builtin('worker_threads').isMainThread && optionsInEnvFiles(process.execArgv)?.trim();
  if (!hidden) return false;
  relaunch(joinOptions(arranged, hidden));
  return true;
}

/** A process or a worker sees the options that its parent gave it, though the command has added its preload. */
export function hideRestoredOptions(ours: readonly string[]): void {
  const { env, execArgv } = process;
  if (execArgv[0] === preloadArgument(ours)) execArgv.shift();
  if (!(RESTORED_VARIABLE in env)) return;
  const others = withoutOurs(env.NODE_OPTIONS ?? '', ours);
  Reflect.deleteProperty(env, RESTORED_VARIABLE);
  if (others) env.NODE_OPTIONS = others;
  else delete env.NODE_OPTIONS;
}

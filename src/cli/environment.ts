import * as fs from 'node:fs';
import * as path from 'node:path';
import { COMMAND_VARIABLE } from '../protocol/channel';
import { refusesPreload, splitOptions } from '../protocol/nodeOptions';
import { shimFor, type Shim, type ShimRun } from '../protocol/nodeShim';
import { scriptsOf } from '../protocol/shellScripts';
import { unwatchedRecords } from '../protocol/unwatched';
import { AgentFile } from '../records/agentFile';
import { keyIn, ourOptions, withOptions } from '../records/environment';
import { needsEveryTask, type Options } from './options';
import { CACHING_TOOLS } from '../baseline/launchers';

/** The environment in which the user's command runs, with its records going to `folder`. */
export function environmentFor(options: Options, folder: string, base: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const { command, target } = options;
  // Of some removals, only Node's own warning shows a use.
  const pendingDeprecations = options.pendingDeprecations || target !== undefined;
  const key = keyIn(base, 'NODE_OPTIONS');
  const existing = base[key] ?? '';
  const agent = refusesPreload(command.join(' '), existing) ? undefined : agentFile();
  const ours = ourOptions(
    { agent, pendingDeprecations, target },
    { kind: 'terminal', folder, isCommand: true, isFix: options.fix !== undefined },
  );

  const env: NodeJS.ProcessEnv = {
    ...base,
    ...(needsEveryTask(options) &&
      Object.fromEntries(CACHING_TOOLS.map(({ variable }) => [variable, 'true']))),
    // It outlasts a script that replaces NODE_OPTIONS.
    ...(pendingDeprecations && { NODE_PENDING_DEPRECATION: '1' }),
    [key]: withOptions(existing, ours) || undefined,
    [COMMAND_VARIABLE]: undefined,
  };
  const preload = splitOptions(ours)[0]?.required;
  if (!preload || process.platform === 'win32') return env;
  const shim = shimOf(command, base, { recordFolder: folder, preload, isOnlyOurs: existing.trim() === '' });
  return { ...env, PATH: shim.path ?? env.PATH, ...(shim.dropsOptions && { [key]: base[key] }) };
}

/** A copy of all of `fs` would run its getters, which load its streams and promises. */
const SHIM_FUNCTIONS = [
  'accessSync',
  'closeSync',
  'existsSync',
  'mkdirSync',
  'openSync',
  'readSync',
  'renameSync',
  'statSync',
  'writeSync',
] as const;

function shimOf(command: Options['command'], base: NodeJS.ProcessEnv, run: Omit<ShimRun, 'disk'>): Shim {
  const picked = SHIM_FUNCTIONS.map((name) => [name, fs[name]]);
  const files = Object.fromEntries(picked) as Pick<typeof fs, (typeof SHIM_FUNCTIONS)[number]>;
  const disk = { ...files, realPath: fs.realpathSync.native, newBytes: (size: number) => Buffer.alloc(size) };
  const start = { file: command[0], args: command, cwd: process.cwd(), path: base.PATH ?? '' };
  const shim = shimFor({ ...run, disk }, start, scriptsOf(disk, start));
  if (shim.gap) {
    const { file, text } = unwatchedRecords(run.recordFolder, shim.gap);
    fs.writeFileSync(file, text);
  }
  return shim;
}

function agentFile(): string {
  const bundle = path.join(__dirname, 'agent.js');
  try {
    return new AgentFile(bundle).install();
  } catch {
    // Containers often have no home to write to. The copy matters only to a daemon that outlives this package.
    return bundle;
  }
}

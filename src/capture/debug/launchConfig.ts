import * as fs from 'node:fs';
import { AGENT_URL } from '../../protocol/channel';
import { refusesPreload } from '../../protocol/nodeOptions';
import type { RunContext } from '../../protocol/runs';
import { keyIn, ourOptions, withOptions, type RunOptions } from '../../records/environment';

type Env = Readonly<Record<string, string | null | undefined>>;

/** The fields of a js-debug configuration that capture reads. */
export interface LaunchConfig {
  readonly name?: string;
  readonly request?: string;
  readonly cwd?: string;
  readonly program?: string;
  readonly args?: string | readonly string[];
  readonly runtimeVersion?: string;
  readonly preLaunchTask?: string;
  readonly env?: Env;
  readonly envFile?: string | null;
  readonly skipFiles?: readonly string[];
  readonly runtimeExecutable?: string | null;
  readonly runtimeArgs?: readonly string[];
  /** The command line of a `node-terminal` launch. */
  readonly command?: string;
  readonly attachSimplePort?: number | null;
  readonly localRoot?: string | null;
  readonly remoteRoot?: string | null;
  readonly sourceMapPathOverrides?: Readonly<Record<string, string>>;
  readonly outputCapture?: string;
  readonly noDebug?: boolean;
  /** Marks the session of a debug terminal's command. */
  readonly delegateId?: number;
  /** Marks the session of one process or worker. */
  readonly __pendingTargetId?: string;
  readonly __nodeWarnings?: Injection;
  /** Checks this run for a later Node, with pending deprecations whatever the setting. */
  readonly __nodeWarningsTarget?: number;
}

/** Kept in the configuration, so that a restart or a second resolution starts from the user's own. */
interface Injection {
  readonly folder: string;
  readonly options: RunOptions;
  readonly original: Pick<LaunchConfig, 'env' | 'skipFiles'>;
}

const DEFAULT_SKIP_FILES = ['<node_internals>/**'];
const SKIP_AGENT = `**/${AGENT_URL.split('/').slice(1).join('/')}`;

export function withoutCapture(config: LaunchConfig): LaunchConfig {
  const { __nodeWarnings: injection, ...rest } = config;
  // JSON drops undefined fields, so `original` alone cannot reset them.
  return injection
    ? { ...rest, env: injection.original.env, skipFiles: injection.original.skipFiles }
    : config;
}

export function withCapture(given: LaunchConfig, folder: string, options: RunOptions): LaunchConfig {
  const config = withoutCapture(given);
  const { env, skipFiles } = config;
  const injected = {
    ...config,
    skipFiles: [...(skipFiles ?? DEFAULT_SKIP_FILES), SKIP_AGENT],
    __nodeWarnings: { folder, options, original: { env, skipFiles } },
  };
  if (config.request !== 'launch') return injected;
  // js-debug appends the editor's own NODE_OPTIONS by itself.
  const merged = withOptions(usersOptions(config), ourOptions(options, { kind: 'launch', folder }));
  return { ...injected, env: { ...env, [keyIn(env ?? {}, 'NODE_OPTIONS')]: merged } };
}

/** The configuration of an earlier session, as a new launch. */
export function forOneRun(config: LaunchConfig, target: number | undefined): LaunchConfig {
  return { ...withoutCapture(config), __nodeWarningsTarget: target };
}

/** Undefined where the editor or js-debug does more for the launch than start a program. */
export function plainCommandOf(given: LaunchConfig): { words: string[]; cwd: string; env?: Env } | undefined {
  const config = withoutCapture(given);
  const {
    runtimeExecutable,
    runtimeArgs = [],
    program,
    args = [],
    cwd,
    env,
    runtimeVersion = 'default',
  } = config;
  const hasExtras = config.command || config.envFile || config.preLaunchTask || runtimeVersion !== 'default';
  if (hasExtras || !cwd || typeof args === 'string' || isOtherRuntime(config)) return undefined;
  return {
    words: [runtimeExecutable || 'node', ...runtimeArgs, ...(program ? [program] : []), ...args],
    cwd,
    env,
  };
}

export function forbidsPreload(config: LaunchConfig): boolean {
  const { runtimeArgs = [], command = '' } = config;
  return refusesPreload(runtimeArgs.join(' '), command, usersOptions(withoutCapture(config)));
}

/** Bun and Deno run Node's programs, but not the agent. */
export function isOtherRuntime({ runtimeExecutable, command = '' }: LaunchConfig): boolean {
  const programs = [runtimeExecutable ?? '', command.trim().split(/\s/)[0] ?? ''];
  return programs.some((program) => /(?:^|[\\/])(?:bunx?|deno)(?:\.exe|\.cmd)?$/i.test(program));
}

export function contextOf(config: LaunchConfig, folders: readonly string[]): RunContext {
  const { cwd, program, localRoot, remoteRoot, sourceMapPathOverrides } = config;
  return {
    roots: folders,
    cwd,
    program: program || undefined,
    launchName: config.name,
    localRoot: localRoot ?? undefined,
    remoteRoot: remoteRoot ?? undefined,
    sourceMapPathOverrides,
  };
}

/** envFile loses to env, so its NODE_OPTIONS must be carried over. */
function usersOptions({ env, envFile }: LaunchConfig): string {
  const own = env?.[keyIn(env, 'NODE_OPTIONS')];
  if (own !== undefined || !envFile || !fs.existsSync(envFile)) return own ?? '';
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- few launches have an envFile
  const dotenv = require('dotenv') as { parse(text: string): Env };
  // Read exactly as js-debug reads it, so that the program gets what it would have got.
  const variables = dotenv.parse(fs.readFileSync(envFile, 'utf8').replace(/^\uFEFF/, ''));
  return variables[keyIn(variables, 'NODE_OPTIONS')] ?? '';
}

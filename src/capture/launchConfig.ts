import * as fs from 'node:fs';
import { AGENT_URL, ENV } from '../protocol/channel';
import type { RunContext } from '../protocol/runs';
import { keyIn, requireOption, withOptions } from './nodeOptions';

type Env = Readonly<Record<string, string | null | undefined>>;

/** The fields of a js-debug configuration that capture reads. */
export interface LaunchConfig {
  readonly name?: string;
  readonly request?: string;
  readonly cwd?: string;
  readonly program?: string;
  readonly env?: Env;
  readonly envFile?: string | null;
  readonly skipFiles?: readonly string[];
  readonly runtimeArgs?: readonly string[];
  readonly attachSimplePort?: number | null;
  readonly localRoot?: string | null;
  readonly remoteRoot?: string | null;
  readonly sourceMapPathOverrides?: Readonly<Record<string, string>>;
  readonly noDebug?: boolean;
  /** Marks the session of a debug terminal's command. */
  readonly delegateId?: number;
  /** Marks the session of one process or worker. */
  readonly __pendingTargetId?: string;
  readonly __nodeWarnings?: Injection;
}

/** Kept in the configuration, so that a restart or a second resolution starts from the user's own. */
interface Injection {
  readonly folder: string;
  readonly options: string;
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

export function ourOptions(agent: string | undefined, pendingDeprecations: boolean): string {
  return [agent && requireOption(agent), pendingDeprecations && '--pending-deprecation']
    .filter(Boolean)
    .join(' ');
}

export function withCapture(given: LaunchConfig, folder: string, options: string): LaunchConfig {
  const config = withoutCapture(given);
  const { env, skipFiles } = config;
  const injected = {
    ...config,
    skipFiles: [...(skipFiles ?? DEFAULT_SKIP_FILES), SKIP_AGENT],
    __nodeWarnings: { folder, options, original: { env, skipFiles } },
  };
  if (config.request !== 'launch') return injected;
  // js-debug appends the editor's own NODE_OPTIONS by itself.
  const merged = withOptions(usersOptions(config), options);
  return { ...injected, env: { ...env, [keyIn(env ?? {}, 'NODE_OPTIONS')]: merged, [ENV.launch]: folder } };
}

/** Early versions of the permission model refuse to load a preload that they were not told to allow. */
export function forbidsPreload(config: LaunchConfig): boolean {
  const flags = [...(config.runtimeArgs ?? []), usersOptions(withoutCapture(config))].join(' ');
  return /--(?:experimental-)?permission\b/.test(flags) && !/--allow-fs-read[= ]"?\*/.test(flags);
}

export function contextOf(config: LaunchConfig, folders: readonly string[]): RunContext {
  const { cwd, program, localRoot, remoteRoot, sourceMapPathOverrides } = config;
  return {
    roots: folders,
    cwd,
    program: program || undefined,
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

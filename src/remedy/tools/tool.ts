import spawn from 'cross-spawn';
import { SearchFailure, type Command } from '../types';
import { endTree } from './processTree';

const TIMEOUT_MS = 60_000;
const LONGEST_OUTPUT = 64 * 1024 * 1024;

/** Asking must not change the project, nor make a tool look for its own updates. */
const QUIET = {
  COREPACK_ENABLE_AUTO_PIN: '0',
  COREPACK_ENABLE_DOWNLOAD_PROMPT: '0',
  YARN_ENABLE_TELEMETRY: '0',
  npm_config_update_notifier: 'false',
};

/** Yarn 1 names its own mirror as the registry, unless a .yarnrc says otherwise. */
export const isYarnsDefault = (registry: unknown): boolean =>
  /^https:\/\/[\w.]+\.yarnpkg\.com\/?$/.test(String(registry));

/** `yarn run` puts Yarn's default registry into the environment, where it would beat the user's .npmrc. */
export function toolEnvironment(env = process.env): NodeJS.ProcessEnv {
  const isFromYarnRun = ([name, value]: [string, unknown]) =>
    /^npm_config_registry$/i.test(name) && isYarnsDefault(value);
  return { ...Object.fromEntries(Object.entries(env).filter((entry) => !isFromYarnRun(entry))), ...QUIET };
}

export interface Output {
  readonly isOk: boolean;
  readonly stdout: string;
  readonly stderr: string;
  /** Why it could not be started. */
  readonly error?: NodeJS.ErrnoException;
}

/**
 * Runs a package manager with the user's own settings, and never returns while that may still write. No shell reads
 * the arguments but the one that Windows needs, for which they are escaped.
 */
export function runTool(
  [program, ...args]: Command,
  cwd: string,
  signal?: AbortSignal,
  onStart?: (pid: number) => void,
): Promise<Output> {
  return new Promise((resolve) => {
    signal?.throwIfAborted();
    const env = toolEnvironment();
    const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
    if (child.pid !== undefined) onStart?.(child.pid);
    const stop = () => endTree(child);
    signal?.addEventListener('abort', stop);

    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream]?.setEncoding('utf8').on('data', (chunk: string) => {
        if (output[stream].length < LONGEST_OUTPUT) output[stream] += chunk;
      });
    }
    child.on('error', (error) => resolve({ ...output, isOk: false, error }));
    child.on('close', (code) => {
      signal?.removeEventListener('abort', stop);
      resolve({ ...output, isOk: code === 0 });
    });
  });
}

/** The output of a command that changes nothing. */
export async function askTool(command: Command, cwd: string, signal: AbortSignal): Promise<string> {
  const [program] = command;
  const giveUp = new AbortController();
  const stop = () => giveUp.abort();
  const timer = setTimeout(stop, TIMEOUT_MS);
  signal.throwIfAborted();
  signal.addEventListener('abort', stop);
  const { isOk, stdout, stderr, error } = await runTool(command, cwd, giveUp.signal);
  clearTimeout(timer);
  signal.removeEventListener('abort', stop);

  if (isOk) return stdout;
  if (error?.code === 'ENOENT') throw new SearchFailure(`The search needs ${program}, which is not on PATH.`);
  if (error) throw new SearchFailure(`${program} could not be run: ${error.message}.`);
  if (giveUp.signal.aborted)
    throw new SearchFailure(`${program} gave no answer within ${TIMEOUT_MS / 1000} seconds.`);
  throw new SearchFailure(
    `${program} could not read its configuration: ${(stderr || stdout).trim().split('\n')[0]}`,
  );
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

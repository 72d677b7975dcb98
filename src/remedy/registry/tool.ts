import spawn from 'cross-spawn';
import { SearchFailure, type Command } from '../types';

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
}

/** Runs a package manager. No shell reads the arguments but the one that Windows needs, for which they are escaped. */
export function runTool([program, ...args]: Command, cwd: string, signal: AbortSignal): Promise<Output> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd,
      env: toolEnvironment(),
      signal,
      killSignal: 'SIGKILL',
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
    });
    const output = { stdout: '', stderr: '' };
    const giveUp = (why: string) => {
      clearTimeout(timer);
      child.kill('SIGKILL');
      reject(new SearchFailure(why));
    };
    const timer = setTimeout(
      () => giveUp(`${program} gave no answer within ${TIMEOUT_MS / 1000} seconds.`),
      TIMEOUT_MS,
    );

    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream]?.setEncoding('utf8').on('data', (chunk: string) => {
        if ((output[stream] += chunk).length > LONGEST_OUTPUT)
          giveUp(`The answer of ${program} is too large to read.`);
      });
    }
    child.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      giveUp(
        code === 'ENOENT'
          ? `The search needs ${program}, which is not on PATH.`
          : `${program} could not be run: ${message}.`,
      ),
    );
    child.on('close', (code) => {
      clearTimeout(timer);
      resolve({ ...output, isOk: code === 0 });
    });
  });
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

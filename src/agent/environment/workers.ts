// A worker that is given `env` or `execArgv` has its options parsed anew, and can so lose the preload.
import { RESTORED_VARIABLE } from '../../protocol/channel';
import { withArgumentsTapped } from '../observe/argumentTaps';
import type { Guard } from '../observe/guard';
import { whenBuiltinLoads } from '../observe/loads';
import { peek, replaceFunction } from '../observe/properties';
import { builtin } from '../preload/builtins';
import { holdsOurs, withOursFirst } from './preloadOrder';

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

export const preloadArgument = ([first]: readonly string[]): string => `--require=${first}`;

export function hookWorkers(ours: readonly string[], guard: Guard): void {
  function onNewWorker(args: unknown[]): void {
    const [, options] = args;
    if (isObject(options)) args[1] = guard(() => withPreload(options, ours)) ?? options;
  }
  whenBuiltinLoads('worker_threads', () => {
    const threads = builtin('worker_threads');
    replaceFunction(threads, 'Worker', (Worker) => withArgumentsTapped(Worker, onNewWorker));
    Reflect.set(threads.Worker.prototype, 'constructor', threads.Worker);
  });
}

/** Node reads each option from the program's own object, when it would have. Only the preload is added. */
function withPreload(options: object, ours: readonly string[]): object {
  const hasOurs = (env: unknown) => holdsOurs(optionsIn(env), ours);
  const hasOwnEnv = isObject(peek(options, 'env'));
  const copies = new Map<object, object>();

  function envWithPreload(given: object): object {
    const env = copies.get(given) ?? { ...given };
    copies.set(given, env);
    if (hasOurs(env)) return env;
    return Object.assign(env, {
      NODE_OPTIONS: withOursFirst(optionsIn(env), ours),
      [RESTORED_VARIABLE]: '1',
    });
  }
  // Node is stricter about the NODE_OPTIONS of an `env` that it is given, so a worker with none does not get one.
  const needsArgument = !hasOwnEnv && !hasOurs(process.env);

  function get(_: object, key: string | symbol): unknown {
    const value: unknown = Reflect.get(options, key);
    if (key === 'env' && isObject(value)) return envWithPreload(value);
    if (key === 'execArgv' && needsArgument && Array.isArray(value))
      return [preloadArgument(ours), ...(value as unknown[])];
    return value;
  }
  // A proxy of a frozen object could not give another value.
  return new Proxy({}, { get, has: (_, key) => key in options });
}

function optionsIn(env: unknown): string {
  const options = (env as { NODE_OPTIONS?: unknown }).NODE_OPTIONS;
  return typeof options === 'string' ? options : '';
}

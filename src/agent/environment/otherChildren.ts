// Node announces neither a synchronous child nor a worker before it starts. Only the command hooks them.
import { RESTORED_VARIABLE } from '../../protocol/channel';
import type { Guard } from '../observe/guard';
import { whenBuiltinLoads } from '../observe/loads';
import { replaceFunction, wrapCalls, type Callable } from '../observe/wrappers';
import { builtin } from '../preload/builtins';
import { withoutAgent } from '../preload/errors';
import type { Spawn } from '../preload/spawnHook';
import { holdsOurs, withOursFirst } from './preloadOrder';

/** Calls `onSpawn`, which may not throw. The hook is below `child_process`, whose errors are made after it has returned. */
export function hookSyncChildren(onSpawn: (spawn: Spawn) => void): void {
  if ('permission' in process) return;
  const binding = Reflect.get(process, 'binding') as (name: string) => object;
  // With pending deprecations it is a wrapper that warns, and has the original as its prototype.
  const quietBinding =
    binding.name === 'deprecated' ? (Object.getPrototypeOf(binding) as typeof binding) : binding;
  whenBuiltinLoads('child_process', () => {
    wrapCalls(quietBinding('spawn_sync'), 'spawn', ([options]) => onSpawn(options as Spawn));
  });
}

interface WorkerOptions {
  readonly env?: NodeJS.ProcessEnv | symbol;
  readonly execArgv?: unknown;
}

/** A worker that is given `env` or `execArgv` takes its preloads from the NODE_OPTIONS that it gets. */
export function hookWorkers(ours: readonly string[], guard: Guard): void {
  function mended(options: WorkerOptions | undefined): WorkerOptions | undefined {
    const env = options?.env ?? (options?.execArgv ? process.env : undefined);
    if (typeof env !== 'object' || holdsOurs(env.NODE_OPTIONS ?? '', ours)) return options;
    const NODE_OPTIONS = withOursFirst(env.NODE_OPTIONS ?? '', ours);
    return { ...options, env: { ...env, NODE_OPTIONS, [RESTORED_VARIABLE]: '1' } };
  }

  function construct(Worker: Callable, [file, options]: unknown[], subclass: NewableFunction): object {
    const args = [file, guard(() => mended(options as WorkerOptions | undefined)) ?? options];
    try {
      return Reflect.construct(Worker, args, subclass) as object;
    } catch (error) {
      throw withoutAgent(error);
    }
  }

  whenBuiltinLoads('worker_threads', () => {
    const threads = builtin('worker_threads');
    replaceFunction(threads, 'Worker', (Worker) => new Proxy(Worker, { construct }));
    Reflect.set(threads.Worker.prototype, 'constructor', threads.Worker);
  });
}

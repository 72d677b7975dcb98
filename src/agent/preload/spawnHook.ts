import { apply, builtin } from './builtins';
import { withoutAgent } from './errors';

/** A child process that is about to start. */
export interface Spawn {
  readonly file: string;
  readonly args: readonly string[];
  /** Its environment, as `NAME=value`. A change to this list is what the child gets. */
  readonly envPairs: string[];
  readonly cwd?: string | null;
  readonly uid?: number | null;
}

/** It gets undefined for a child that this Node starts in a way that is unknown. */
type OnSpawn = (spawn: Spawn | undefined) => void;

interface Handle {
  spawn?: (...args: unknown[]) => unknown;
}

/**
 * Calls `onSpawn`, which may not throw, before each asynchronous `spawn`, `fork` and `exec`. Node announces
 * each ChildProcess before it starts, so `child_process` is neither loaded nor changed. Node 18 does not,
 * and there it is changed only if that `isEssential`.
 */
export function hookSpawn(onSpawn: OnSpawn, isEssential: boolean): void {
  if (parseInt(process.versions.node, 10) > 18) {
    builtin('diagnostics_channel').subscribe('child_process', (message) => {
      hookHandle((message as { process?: { _handle?: Handle } }).process?._handle, onSpawn);
    });
  } else if (isEssential) {
    Reflect.defineProperty(builtin('child_process').ChildProcess.prototype, '_handle', {
      configurable: true,
      set(this: object, value: Handle | undefined) {
        Reflect.defineProperty(this, '_handle', {
          value,
          writable: true,
          enumerable: true,
          configurable: true,
        });
        if (value) hookHandle(value, onSpawn);
      },
    });
  }
}

function hookHandle(handle: Handle | undefined, onSpawn: OnSpawn): void {
  const original = handle?.spawn;
  if (!original) {
    onSpawn(undefined);
    return;
  }
  handle.spawn = (...given) => {
    delete handle.spawn;
    // Older Nodes pass one object, and newer ones its fields.
    const [file, args, cwd, envPairs, , , uid] = given;
    onSpawn((typeof file === 'object' ? file : { file, args, cwd, envPairs, uid }) as Spawn);
    try {
      return apply(original, handle, given);
    } catch (error) {
      throw withoutAgent(error);
    }
  };
}

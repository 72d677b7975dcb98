// Sees each `spawn`, `fork` and `exec` just before the child starts.
import { defineValue } from '../observe/properties';
import { apply, builtin } from '../preload/builtins';
import { withoutAgent } from '../preload/errors';

/** A child process that is about to start. */
export interface Spawn {
  readonly file: string;
  readonly args: readonly string[];
  /** Its environment, as `NAME=value`. A change to this list is what the child gets. */
  readonly envPairs: string[];
  readonly cwd?: string | null;
  readonly uid?: number | null;
}

/** It may not throw. It gets undefined for a child that this Node starts in a way that is unknown. */
type OnSpawn = (spawn: Spawn | undefined) => void;

interface Handle {
  spawn?: (...args: unknown[]) => unknown;
}

/** Takes the message by which Node announces a new ChildProcess. */
export function hookAnnouncedChild(message: unknown, onSpawn: OnSpawn): void {
  hookHandle((message as { process?: { _handle?: Handle } }).process?._handle, onSpawn);
}

/** For Node 18, which announces none. */
export function hookEveryChild(onSpawn: OnSpawn): void {
  Reflect.defineProperty(builtin('child_process').ChildProcess.prototype, '_handle', {
    configurable: true,
    set(this: object, value: Handle | undefined) {
      defineValue(this, '_handle', value);
      if (value) hookHandle(value, onSpawn);
    },
  });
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

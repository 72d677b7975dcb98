// Node does not announce a synchronous child before it starts. Only the command hooks those.
import { withOwnFrame } from '../observe/argumentTaps';
import { whenBuiltinLoads } from '../observe/loads';
import { replaceFunction } from '../observe/properties';
import type { Spawn } from './asyncChildren';

/** Neither callback may throw. The hook is below `child_process`, whose errors are made after it has returned. */
export function hookSyncChildren(onSpawn: (spawn: Spawn) => void, onFailure: () => void): void {
  if ('permission' in process) return;
  const binding = Reflect.get(process, 'binding') as ((name: string) => object) | undefined;
  // With pending deprecations it is a wrapper that warns, and has the original as its prototype.
  const quietBinding =
    binding?.name === 'deprecated' ? (Object.getPrototypeOf(binding) as typeof binding) : binding;
  whenBuiltinLoads('child_process', () => {
    let isHooked: unknown;
    try {
      isHooked = replaceFunction(quietBinding?.('spawn_sync') ?? {}, 'spawn', (spawn) =>
        withOwnFrame(spawn, ([options]) => onSpawn(options as Spawn)),
      );
    } finally {
      if (!isHooked) onFailure();
    }
  });
}

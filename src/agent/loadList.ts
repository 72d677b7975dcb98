// For a fix, which says when its proving run never loaded a package that it has changed.
import type { Guard } from './observe/guard';
import { onImport, onRequire } from './observe/loads';
import { onSandboxedFile } from './observe/sandboxes';
import { packageNameIn } from './record/loadedPackages';
import type { Outbox } from './record/outbox';

/** Each is written at once, as a test runner kills its workers. */
export function listLoads(outbox: Outbox, guard: Guard): void {
  const listed = new Set<string>();
  function list(file: string): void {
    const name = packageNameIn(file);
    if (name === undefined || listed.has(name)) return;
    listed.add(name);
    outbox.add({ kind: 'loaded', name });
    outbox.flush();
  }
  onRequire(({ file }) => guard(() => list(file)));
  onImport((url) => guard(() => list(url)));
  onSandboxedFile((file) => guard(() => list(file)));
}

import { withCallsTapped } from './taps';
import type { AnyFunction } from './warningHooks';

/** Calls `before`, which may not throw, while root can still open the record folder. */
export function hookUserChange(before: () => void): void {
  if (process.geteuid?.() !== 0) return;
  for (const name of ['setuid', 'seteuid'] as const) {
    const original = Reflect.get(process, name) as AnyFunction;
    const tapped = withCallsTapped(original, () => {
      before();
      // Once is enough, and V8 names the frame of an error after the property that holds the function.
      if (Reflect.get(process, name) === tapped) Reflect.set(process, name, original);
    });
    Reflect.set(process, name, tapped);
  }
}

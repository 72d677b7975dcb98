import { apply } from './builtins';
import { withoutAgent } from './errors';

/** Calls `before`, which may not throw, while root can still open the record folder. */
export function hookUserChange(before: () => void): void {
  if (process.geteuid?.() !== 0) return;
  for (const name of ['setuid', 'seteuid'] as const) {
    const original = Reflect.get(process, name) as (...args: unknown[]) => unknown;
    const wrapper = (...args: unknown[]) => {
      before();
      // V8 names the frame of an error after the property that holds the function.
      const current: unknown = Reflect.get(process, name);
      Reflect.set(process, name, original);
      try {
        return apply(original, process, args);
      } catch (error) {
        throw withoutAgent(error);
      } finally {
        Reflect.set(process, name, current);
      }
    };
    Reflect.set(process, name, wrapper);
    Object.defineProperties(wrapper, { name: { value: original.name }, length: { value: original.length } });
  }
}

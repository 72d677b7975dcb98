// Some hooks rest on how Node works inside. On a Node that is newer than any we test, each is tried before it is trusted.
import { isBuiltinLoaded, requiredModules } from './observe/loads';
import { builtin, exportsOf } from './preload/builtins';

const sourceOf = (fn: unknown) => Function.prototype.toString.call(fn);

function emitReadsEvents(): boolean {
  let isRead = false;
  const emitter = Object.defineProperty({}, '_events', { get: () => ((isRead = true), {}) });
  Reflect.apply(Reflect.get(process, 'emit'), emitter, ['node-warnings']);
  return isRead;
}

const HOOKS: Record<string, () => boolean> = {
  'the events of process': emitReadsEvents,
  'the loading of built-in modules': () => isBuiltinLoaded('fs'),
  // The agent's own file is being required.
  'the loading of files': () => requiredModules().length > 0,
  'deprecated functions': () => sourceOf(builtin('util').deprecate(() => 0, '')).includes('noDeprecation'),
  'url.parse()': () => sourceOf(Reflect.get(exportsOf('url'), 'parse')).includes('instanceof Url'),
  'Buffer()': () => sourceOf(Buffer).includes('Buffer.alloc(') && sourceOf(Buffer).includes('Buffer.from('),
};

/** What this Node does not let the agent see. */
export function unfitHooks(): string[] {
  const fits = (check: () => boolean) => {
    try {
      return check();
    } catch {
      return false;
    }
  };
  return Object.entries(HOOKS).flatMap(([name, check]) => (fits(check) ? [] : name));
}

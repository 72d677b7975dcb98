// A module hook can supply a file's text by itself, as Yarn's Plug'n'Play does. Node then never reads the file.
import { withArgumentsTapped } from '../observe/argumentTaps';
import type { AnyFunction } from '../observe/callSites';
import { isBuiltinLoaded } from '../observe/loads';
import { peek, replaceFunction } from '../observe/properties';
import { builtin } from '../preload/builtins';

/** Tells the URL of each file that is loaded through a hook. `tell` may not throw. */
export function onHookedImport(tell: (url: string) => void): void {
  function tellIfFile(url: unknown): void {
    if (typeof url === 'string' && url.startsWith('file:')) tell(url);
  }
  watchHooksInThread(tellIfFile);
  if (isBuiltinLoaded('internal/modules/esm/worker')) watchAnswersOfHookThread(tellIfFile);
}

function watchHooksInThread(tell: (url: unknown) => void): void {
  function tapLoad(args: unknown[]): void {
    const load = peek(args[0], 'load');
    if (typeof load !== 'function') return;
    const value = withArgumentsTapped(load as AnyFunction, ([url]) => tell(url));
    args[0] = Object.create(args[0] as object, { load: { value } });
  }
  replaceFunction(builtin('module'), 'registerHooks', (register) => withArgumentsTapped(register, tapLoad));
}

/** The hooks of `--loader` and `module.register` run in a thread of Node's, which posts what they return. */
function watchAnswersOfHookThread(tell: (url: unknown) => void): void {
  replaceFunction(builtin('worker_threads').MessagePort.prototype, 'postMessage', (post) =>
    withArgumentsTapped(post, ([answer]) => tell(peek(peek(answer, 'body'), 'responseURL'))),
  );
}

// Sees modules load without wrapping a loader, which would put a frame into every stack. No listener may throw.
import { builtin, exportsOf } from '../preload/builtins';
import { withCallsTapped } from '../preload/taps';
import { callSites } from './callSites';
import { replaceFunction } from './properties';

/** Sees each new key of a list or a table: the assignment asks the prototype first. */
function onNewKey(table: object, listener: (value: unknown, key: string | symbol) => void): void {
  const base = Object.create(Object.getPrototypeOf(table) as object | null) as object;
  const set = (target: object, key: string | symbol, value: unknown, receiver: unknown) => {
    const isSet = Reflect.set(target, key, value, receiver);
    listener(value, key);
    return isSet;
  };
  Reflect.setPrototypeOf(table, new Proxy(base, { set }));
}

/** The first listener installs the hook. */
export function shared<Value>(install: (tell: (value: Value) => void) => void) {
  const listeners: ((value: Value) => void)[] = [];
  return (listener: (value: Value) => void): void => {
    if (listeners.push(listener) === 1) install((value) => listeners.forEach((each) => each(value)));
  };
}

const loadList = (process as unknown as { moduleLoadList: string[] }).moduleLoadList;
const entryOf = (name: string) => `NativeModule ${name}`;
const onBuiltinLoad = shared((tell) => onNewKey(loadList, tell));

export const isBuiltinLoaded = (name: string): boolean => loadList.includes(entryOf(name));

/** Runs now if the module is loaded, and else before its first user gets it. Nothing is loaded for our sake. */
export function whenBuiltinLoads(name: string, listener: () => void): void {
  const safely = () => {
    try {
      listener();
    } catch {
      // The module goes unwatched. Its warnings then say that they may have other callers.
    }
  };
  if (isBuiltinLoaded(name)) safely();
  else onBuiltinLoad((entry) => entry === entryOf(name) && safely());
}

export type RequiredModule = Pick<NodeJS.Module, 'id' | 'filename'>;

const requireCache = () =>
  Reflect.get(builtin('module'), '_cache') as Record<string, RequiredModule | undefined>;

export const requiredFiles = (): string[] => Object.keys(requireCache());

export const requiredModules = (): RequiredModule[] =>
  Object.values(requireCache()).flatMap((each) => each ?? []);

/** Each file that `require` is about to run. Its `filename` is not set yet. */
export const onRequire = shared<{ module: RequiredModule; file: string }>((tell) => {
  const cache = requireCache();
  onNewKey(cache, (module, file) => {
    if (typeof module === 'object' && module && typeof file === 'string')
      tell({ module: module as RequiredModule, file });
  });
});

/** Deep enough to get from a getter of URL, through `fs`, to Node's loader. */
const LOADER_DEPTH = 14;
const LOADER = 'node:internal/modules/esm/load';

/** What `onImport` has told of. It stays empty unless that has a listener. */
export const importedUrls = new Set<string>();

/** Node's loader reads a file with one of these, or with a function that calls one. */
const OPENERS = { fs: 'openSync', 'internal/fs/promises': 'readFile' };

/**
 * The URL of each file that `import` reads. Node makes a path of it, which starts by asking for its `hostname`.
 * So does every `fileURLToPath`, and a stack is dear, so one is taken only just after a file has begun to be opened.
 */
export const onImport = shared<string>((tell) => {
  let isOpening = false;
  for (const [module, name] of Object.entries(OPENERS)) {
    whenBuiltinLoads(module, () =>
      replaceFunction(exportsOf(module), name, (open) => withCallsTapped(open, () => (isOpening = true))),
    );
  }

  const { prototype } = builtin('url').URL;
  const original = Reflect.getOwnPropertyDescriptor(prototype, 'hostname')?.get as () => string;
  function tellIfImported(url: URL): void {
    const mayBeNew = url.protocol === 'file:' && !importedUrls.has(url.href);
    if (!mayBeNew || !callSites(get, LOADER_DEPTH).some((site) => site.getFileName() === LOADER)) return;
    importedUrls.add(url.href);
    tell(url.href);
  }
  function get(this: URL): string {
    const hostname = original.call(this);
    if (!isOpening) return hostname;
    isOpening = false;
    if (hostname === '') tellIfImported(this);
    return hostname;
  }
  Reflect.defineProperty(get, 'name', { value: original.name });
  Reflect.defineProperty(prototype, 'hostname', { get });
});

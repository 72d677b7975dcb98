// Each process under the command needs the rest of the agent before its first line, and compiling that is most of
// what we add to its start. So its bytecode is kept beside the command's. Node's compile cache is the program's own.
import {
  bytecodeIn,
  CACHE_FOLDER,
  cacheContent,
  cacheFileOf,
  isOnlyOurs,
  unlessItFails,
} from '../../protocol/cachedCode';
import { AGENT_URL } from '../../protocol/channel';
import { builtin, bytesOf, existsSync, renameSync, startTime, statSync } from './builtins';

/** V8 refuses bytecode that was made under other flags. The processes of one run must not replace it in turn. */
const KEPT_IF_REFUSED_MS = 3_600_000;

/** Set only during a start-up, when the program has not yet had the chance to mock `fs` or `vm`. */
let cache: { readonly file: string; save?: () => void } | undefined;

/** If `startUp` loads the rest of the agent, that goes through the cache, which then has the functions that ran. */
export function withRestCache<T>(startUp: () => T): T {
  cache = unlessItFails(findCache);
  try {
    return startUp();
  } finally {
    if (cache?.save) unlessItFails(cache.save);
    cache = undefined;
  }
}

/** Returns the value of an expression, or undefined where there is no cache to use. */
export function compileWithCache(expression: string): unknown {
  if (!cache) return undefined;
  const { file } = cache;
  const source = bytesOf(expression);
  const stored = unlessItFails(() => read(file, source));
  const script = new (builtin('vm').Script)(expression, {
    filename: AGENT_URL,
    cachedData: stored?.bytecode,
  });
  if (!stored || (script.cachedDataRejected && stored.age > KEPT_IF_REFUSED_MS))
    cache.save = () => write(file, () => cacheContent(source, script.createCachedData()));
  return script.runInThisContext();
}

/** The command makes the folder, as it writes its own cache. */
function findCache(): typeof cache {
  // Coverage changes the bytecode, and the permission model would have to allow the file.
  if (process.env.NODE_V8_COVERAGE || Reflect.has(process, 'permission')) return undefined;
  const folder = `${__dirname}/${CACHE_FOLDER}`;
  // On Windows, every owner's id is 0.
  const isOurs = existsSync(folder) && statSync(folder).uid === (process.geteuid?.() ?? 0);
  return isOurs ? { file: `${folder}/${cacheFileOf('agent')}` } : undefined;
}

function read(file: string, source: Buffer): { bytecode: Buffer; age: number } | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile() || !isOnlyOurs(stats)) return undefined;
  const bytecode = bytecodeIn(builtin('fs').readFileSync(file), source);
  return bytecode && { bytecode, age: startTime - stats.mtimeMs };
}

/** Another process may be about to read the file. The content is made only once there is a draft to hold it. */
function write(file: string, content: () => Buffer): void {
  const { unlinkSync, writeFileSync } = builtin('fs');
  const draft = `${file}.${process.pid}.tmp`;
  writeFileSync(draft, '', { flag: 'wx', mode: 0o600 });
  try {
    writeFileSync(draft, content());
    renameSync(draft, file);
  } catch {
    unlinkSync(draft);
  }
}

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

export interface RestCache {
  /** Returns the value of an expression. */
  compile(expression: string): unknown;
  /** Stores its bytecode, with the functions that have run by now, unless that is stored already. */
  save(): void;
}

/**
 * Undefined where there is none to use. The command makes its folder, as it writes its own cache. The agent's file
 * is named after its content, so that name tells what the bytecode was made of.
 */
export function findRestCache(agentsFolder: string, agentsName: string): RestCache | undefined {
  // Coverage changes the bytecode, and the permission model would have to allow the file.
  if (process.env.NODE_V8_COVERAGE || Reflect.has(process, 'permission')) return undefined;
  const folder = `${agentsFolder}/${CACHE_FOLDER}`;
  // On Windows, every owner's id is 0.
  const isOurs = () => existsSync(folder) && statSync(folder).uid === (process.geteuid?.() ?? 0);
  if (!unlessItFails(isOurs)) return undefined;
  return cacheIn(`${folder}/${cacheFileOf('agent')}`, bytesOf(agentsName));
}

function cacheIn(file: string, origin: Buffer): RestCache {
  let newContent: (() => Buffer) | undefined;
  return {
    compile(expression) {
      const stored = unlessItFails(() => read(file, origin));
      const script = new (builtin('vm').Script)(expression, {
        filename: AGENT_URL,
        cachedData: stored?.bytecode,
      });
      if (!stored || (script.cachedDataRejected && stored.age > KEPT_IF_REFUSED_MS))
        newContent = () => cacheContent(origin, script.createCachedData());
      return script.runInThisContext() as unknown;
    },
    save: () => unlessItFails(() => newContent && write(file, newContent)),
  };
}

function read(file: string, origin: Buffer): { bytecode: Buffer; age: number } | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile() || !isOnlyOurs(stats)) return undefined;
  const bytecode = bytecodeIn(builtin('fs').readFileSync(file), origin);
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

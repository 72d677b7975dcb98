// Keeps the bytecode that V8 makes of the command, so that the next start need not compile it again. Node's own
// compile cache would not do: Node 20 has none, it leaves out the functions that are compiled on their first
// call, and with NODE_COMPILE_CACHE set it is the folder of the user's program.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { Script } from 'node:vm';
import { writeWhole } from '../records/agentFile';

const FORMAT_VERSION = 1;
const WRITABLE_BY_OTHERS = 0o022;

export interface CacheOptions {
  /** It may throw, as for a user with no home. */
  cacheFolder(): string;
  /** Whether this run writes the cache as it exits, if there is none that fits. */
  isWorthSaving(exitCode: number): boolean;
}

type ModuleFunction = (...parameters: [object, NodeJS.Require, object, string, string]) => void;

/** Runs a CommonJS bundle that lies beside this code's own file, as it is given this file's `require`. */
export function runBundle(bundle: string, options: CacheOptions): void {
  const source = fs.readFileSync(bundle);
  const cacheFile = () =>
    path.join(options.cacheFolder(), `command-node${parseInt(process.versions.node, 10)}`);
  const cachedData = unlessItFails(() => readCache(cacheFile(), source));
  const script = new Script(
    `(function (exports, require, module, __filename, __dirname) {${source.toString()}\n})`,
    {
      filename: bundle,
      cachedData,
    },
  );
  if (!cachedData || script.cachedDataRejected) {
    process.once('exit', (exitCode) => {
      if (!options.isWorthSaving(exitCode)) return;
      unlessItFails(() => writeCache(cacheFile(), source, script.createCachedData()));
    });
  }
  const module = { exports: {} };
  (script.runInThisContext() as ModuleFunction)(
    module.exports,
    require,
    module,
    bundle,
    path.dirname(bundle),
  );
}

/** Without its cache the command is only slower. */
function unlessItFails<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const header = () =>
  Buffer.from(
    `node-warnings code cache ${FORMAT_VERSION} ${process.version} ${process.arch} ${process.execPath}\n`,
  );

/**
 * V8 takes bytecode for any source of the same length, and crashes on bytecode that is damaged. So the file holds
 * a header, the source, and the bytecode twice. Comparing those is faster than loading a module with a checksum.
 */
function writeCache(file: string, source: Buffer, bytecode: Buffer): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  writeWhole(file, Buffer.concat([header(), source, bytecode, bytecode]), 0o600);
}

function readCache(file: string, source: Buffer): Buffer | undefined {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile() || !isOnlyOurs(stats)) return undefined;
  let unread = fs.readFileSync(file);
  for (const expected of [header(), source]) {
    if (!unread.subarray(0, expected.length).equals(expected)) return undefined;
    unread = unread.subarray(expected.length);
  }
  const half = Math.floor(unread.length / 2);
  const bytecode = unread.subarray(0, half);
  return half > 0 && bytecode.equals(unread.subarray(half)) ? bytecode : undefined;
}

/** The cache is code, and `sudo` may keep another user's home. Windows has neither owners' ids nor these modes. */
function isOnlyOurs({ uid, mode }: fs.Stats): boolean {
  const user = process.geteuid?.();
  return user === undefined || (uid === user && (mode & WRITABLE_BY_OTHERS) === 0);
}

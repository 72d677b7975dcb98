// Keeps the bytecode that V8 makes of the command, so that the next start need not compile it again. Node's own
// compile cache would not do: Node 20 has none, it leaves out the functions that are compiled on their first
// call, and with NODE_COMPILE_CACHE set it is the folder of the user's program.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { Script } from 'node:vm';
import {
  bytecodeIn,
  CACHE_FOLDER,
  cacheContent,
  cacheFileOf,
  isOnlyOurs,
  unlessItFails,
} from '../protocol/cachedCode';
import { stateFolder, writeWhole } from '../records/agentFile';
import { MISUSE } from './exitCodes';

type ModuleFunction = (...parameters: [object, NodeJS.Require, object, string, string]) => void;

interface Bundle {
  readonly name: string;
  readonly file: string;
  readonly source: Buffer;
}

/** Reads a bundle that lies beside this code's own file. esbuild.js has wrapped it as a `ModuleFunction`. */
export function readBundle(name: 'start' | 'command'): Bundle {
  const file = path.join(__dirname, `${name}.js`);
  return { name, file, source: fs.readFileSync(file) };
}

/** Returns its exports. */
export function runBundle({ name, file, source }: Bundle): object {
  // It throws for a user with no home.
  const cacheFile = () => path.join(stateFolder(), CACHE_FOLDER, cacheFileOf(name));
  const cachedData = unlessItFails(() => readCache(cacheFile(), source));
  const script = new Script(source.toString(), { filename: file, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    process.once('exit', (exitCode) => {
      if (hasRunCommand(exitCode)) unlessItFails(() => writeCache(cacheFile(), source, script));
    });
  }
  const module = { exports: {} };
  (script.runInThisContext() as ModuleFunction)(module.exports, require, module, file, __dirname);
  return module.exports;
}

/** The cache holds the functions that have run. After `--help` or a misuse, it would lack most of them. */
const hasRunCommand = (exitCode: number) =>
  exitCode !== MISUSE && process.argv.slice(2).some((word) => !word.startsWith('-'));

function writeCache(file: string, source: Buffer, script: Script): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  writeWhole(file, cacheContent(source, script.createCachedData()), 0o600);
}

function readCache(file: string, source: Buffer): Buffer | undefined {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return stats?.isFile() && isOnlyOurs(stats) ? bytecodeIn(fs.readFileSync(file), source) : undefined;
}

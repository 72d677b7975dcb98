// nyc compiles each file in memory, and applies its maps to stacks only if it has compiled a file in this very run.
// It also writes each text to a cache, with an inline map, and that is the same whether the cache was warm or cold.
import type { CallSite } from '../observe/callSites';
import { existsSync, parse, readdirSync } from '../preload/builtins';
import type { CompiledScript } from './debuggerHelp';
import { onRealDisk } from './disk';
import { DiskScripts, type DiskScript } from './diskScripts';

/** The text that nyc ran in place of a file. Its name in the cache is `price-HASH.js` for `price.js`. */
export function instrumentedByNyc(file: string, site: CallSite): CompiledScript | undefined {
  const folder = cacheFolder();
  const [, stem, extension] = /([^\\/]+)(\.\w+)$/.exec(file) ?? [];
  if (folder === undefined || extension === undefined) return undefined;

  const disk = new DiskScripts();
  const isFromThisFile = ({ text }: DiskScript) => text.includes(JSON.stringify(file));
  const [newest] = onRealDisk(() => (existsSync(folder) ? readdirSync(folder) : []))
    .filter((name) => name.startsWith(`${stem}-`) && name.endsWith(extension))
    .flatMap((name) => disk.read(`${folder}/${name}`) ?? [])
    .filter((script) => isFromThisFile(script) && script.isCompiledScriptOf(site))
    .sort((a, b) => b.modified - a.modified);
  return newest && { source: newest.text, startLine: 0, startColumn: 0 };
}

function cacheFolder(): string | undefined {
  const config = process.env.NYC_CONFIG;
  if (!config) return undefined;
  const { cwd, cacheDir = 'node_modules/.cache/nyc' } = parse(config) as { cwd: string; cacheDir?: string };
  return /^(?:[a-z]:)?[\\/]/i.test(cacheDir) ? cacheDir : `${cwd}/${cacheDir}`;
}

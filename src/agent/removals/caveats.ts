import { clip } from '../../protocol/messages';
import type { Caveat } from '../../protocol/removals';
import { parse } from '../preload/builtins';
import { pathOf, readPlainFile } from '../record/diskScripts';

const MODULES = '/node_modules/';

/** This runs for every file. A regular expression that matched would have the guard restore the program's last match. */
function packageFolderOf(file: string): string | undefined {
  const path = file.replaceAll('\\', '/');
  const modules = path.lastIndexOf(MODULES);
  if (modules < 0) return undefined;
  const start = modules + MODULES.length;
  const afterScope = path[start] === '@' ? path.indexOf('/', start) + 1 : start;
  const end = path.indexOf('/', afterScope);
  return end > start ? file.slice(0, end) : undefined;
}

/** Returns a function from a loaded file to what is worth telling of it, once for each package. */
export function caveatFinder(): (file: string) => Caveat | undefined {
  const seen = new Set<string>();
  return (name) => {
    const file = pathOf(name);
    const folder = packageFolderOf(file);
    if (folder === undefined || seen.has(folder)) return undefined;
    seen.add(folder);

    const text = readPlainFile(`${folder}/package.json`);
    if (!text.includes('"engines"')) return undefined;
    const manifest = parse(text) as { name?: string; version?: string; engines?: { node?: unknown } };
    const engines = manifest.engines?.node;
    // Nearly all set only a least version.
    const hasUpperLimit =
      typeof engines === 'string' && !/(?:^|\|\|)\s*(?:\*|>=?\s*[v\d.x]+)\s*$/.test(engines);
    return hasUpperLimit
      ? { name: clip(`${manifest.name} ${manifest.version}`), engines: clip(engines) }
      : undefined;
  };
}

export const caveatOfAddon = (file: string): Caveat => ({
  name: clip(file.replace(/.*[\\/]node_modules[\\/]/, '')),
});

// nyc compiles each file in memory, and does not apply its maps to stacks. It writes each text to a cache, with an
// inline map. Where the cache is off, the compiler that nyc has loaded gives the same text again.
import type { CallSite } from '../observe/callSites';
import { builtin, existsSync, parse, readdirSync, stringify } from '../preload/builtins';
import type { CompiledScript } from './debuggerHelp';
import { onRealDisk } from './disk';
import { DiskScript, DiskScripts } from './diskScripts';

const INSTRUMENTER = /[\\/]nyc[\\/]lib[\\/]instrumenters[\\/]istanbul\.js$/;

interface NycConfig {
  readonly cwd: string;
  readonly cache?: boolean;
  readonly cacheDir?: string;
  readonly produceSourceMap?: boolean;
  readonly ignoreClassMethod?: string | string[];
}

type MakeInstrumenter = (options: object) => {
  instrumentSync(code: string, file: string, maps: { sourceMap: unknown; registerMap(): void }): string;
};

/** The text that nyc ran in place of a file. */
export function instrumentedByNyc(
  file: string,
  site: CallSite,
  disk: DiskScript | undefined,
): CompiledScript | undefined {
  const text = process.env.NYC_CONFIG;
  if (!text) return undefined;
  const config = parse(text) as NycConfig;
  const cached = config.cache === false ? undefined : fromCache(file, site, config);
  const source = cached ?? (disk && compiledAgain(file, site, disk, config));
  return source === undefined ? undefined : { source, startLine: 0, startColumn: 0 };
}

/** Whether nyc itself has put counters into the file, rather than a plugin of the program's own compiler. */
export const isInstrumentedByNyc = (file: string): boolean =>
  coverageOf(file) !== undefined && loadedInstrumenter() !== undefined;

/** Its name in the cache is `price-HASH.js` for `price.js`. */
function fromCache(file: string, site: CallSite, config: NycConfig): string | undefined {
  const { cwd, cacheDir = 'node_modules/.cache/nyc' } = config;
  const folder = /^(?:[a-z]:)?[\\/]/i.test(cacheDir) ? cacheDir : `${cwd}/${cacheDir}`;
  const [, stem, extension] = /([^\\/]+)(\.\w+)$/.exec(file) ?? [];
  if (extension === undefined) return undefined;

  const disk = new DiskScripts();
  const spellings = [stringify(file), inAscii(stringify(file))];
  const isFromThisFile = ({ text }: DiskScript) => spellings.some((spelling) => text.includes(spelling));
  const [newest] = onRealDisk(() => (existsSync(folder) ? readdirSync(folder) : []))
    .filter((name) => name.startsWith(`${stem}-`) && name.endsWith(extension))
    .flatMap((name) => disk.read(`${folder}/${name}`) ?? [])
    .filter((script) => isFromThisFile(script) && script.isCompiledScriptOf(site))
    .sort((a, b) => b.modified - a.modified);
  return newest?.text;
}

/** As Babel writes a string: `é` is `\xE9`, and `日` is `\u65E5`. */
const inAscii = (text: string) =>
  text.replace(/[\u007f-\uffff]/g, (sign) => {
    const hex = sign.charCodeAt(0).toString(16).toUpperCase();
    return hex.length === 2 ? `\\x${hex}` : `\\u${hex.padStart(4, '0')}`;
  });

const compiledTexts = new WeakMap<DiskScript, DiskScript | undefined>();

/** The result counts only if V8 confirms it: a loader may have given nyc another text than the file's. */
function compiledAgain(
  file: string,
  site: CallSite,
  disk: DiskScript,
  config: NycConfig,
): string | undefined {
  if (!compiledTexts.has(disk)) compiledTexts.set(disk, compile(file, disk, config));
  const compiled = compiledTexts.get(disk);
  if (!compiled) return undefined;
  const withoutMap = () => new DiskScript(compiled.text.slice(0, compiled.text.lastIndexOf('\n')), 0);
  const ran = config.produceSourceMap === false ? withoutMap() : compiled;
  return ran.isCompiledScriptOf(site) ? compiled.text : undefined;
}

function compile(file: string, disk: DiskScript, config: NycConfig): DiskScript | undefined {
  const coverage = coverageOf(file);
  const instrumenter = coverage && /\.c?js$/.test(file) ? loadedInstrumenter() : undefined;
  // Its first use loads Babel. If that is yet to come, it would change the program's `Error`.
  if (!instrumenter?.children.length) return undefined;
  const ignoreClassMethods = [config.ignoreClassMethod ?? []].flat();
  const maps = { sourceMap: coverage?.inputSourceMap, registerMap: () => undefined };
  try {
    const make = instrumenter.exports as MakeInstrumenter;
    const compiler = make({ ...config, ignoreClassMethods, produceSourceMap: true });
    return new DiskScript(
      onRealDisk(() => compiler.instrumentSync(disk.text, file, maps)),
      0,
    );
  } catch {
    // The file is not JavaScript until the program's loader has compiled it.
    return undefined;
  }
}

function coverageOf(file: string): { inputSourceMap?: unknown } | undefined {
  const { __coverage__: byFile } = globalThis as { __coverage__?: Partial<Record<string, object>> };
  return byFile?.[file];
}

function loadedInstrumenter(): NodeJS.Module | undefined {
  const modules = Reflect.get(builtin('module'), '_cache') as NodeJS.Dict<NodeJS.Module>;
  const file = Object.keys(modules).find((each) => INSTRUMENTER.test(each));
  return file === undefined ? undefined : modules[file];
}

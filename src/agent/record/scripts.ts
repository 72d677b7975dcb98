import { isModuleUrl, looksOwn, type Frame } from '../../protocol/frames';
import { causeOf, clip } from '../../protocol/messages';
import type { CallSite } from '../observe/callSites';
import { workingDirectory } from '../preload/builtins';
import type { FindHelp } from './debuggerHelp';
import { onRealDisk } from './disk';
import { DiskScripts, hashOf, pathOf, type DiskScript } from './diskScripts';
import { asFormatted, inlineMap, mapKeptByNode } from './memoryMaps';
import { instrumentedByNyc, isInstrumentedByNyc } from './nyc';
import { ScriptText } from './scriptText';

/** A tool's cache, which holds the user's code though it is in node_modules. */
const GENERATED = /node_modules[\\/]\.(?!pnpm)/;
const MOST_COMPILED = 200;

/** What is known of a script as it ran. A loader may have compiled it in memory, or a build replaced it on disk. */
export interface Script {
  /** A file of the project with no map, whose frames are the user's whoever called them. */
  readonly isPlain: boolean;
  /** With a map it may be a bundle, whose frames need not be the user's. */
  readonly hasMap: boolean;
  /** Adds what only the process knows. A frame that was read from text has no call site. */
  describe(frame: Frame, site?: CallSite): Frame;
}

const UNKNOWN: Script = { isPlain: false, hasMap: false, describe: (frame) => frame };

/** Finds out about scripts, by the cheapest way that can tell. */
export class Scripts {
  private readonly disk = new DiskScripts();
  private readonly compiled = new Map<string, Script>();
  private readonly cwd = onRealDisk(workingDirectory);

  constructor(
    private readonly findHelp: FindHelp,
    private readonly fault: (cause: string) => void,
  ) {}

  /** `site` is any live frame in that script. */
  scriptOf(file: string, site: CallSite | undefined): Script {
    if (!looksOwn(file) && !GENERATED.test(file) && !isModuleUrl(file)) return UNKNOWN;
    try {
      const disk = this.disk.read(file);
      if (site && disk?.isScriptOf(site)) return this.onDisk(file, disk);
      return this.fromCompiledText(file, site, disk) ?? unseen(file, disk);
    } catch (error) {
      this.fault(`could not read the script ${file}: ${causeOf(error)}`);
      return UNKNOWN;
    }
  }

  private onDisk(file: string, disk: DiskScript): Script {
    const hasMap = disk.mapUrl !== undefined;
    const isPlain = !hasMap && this.cwd !== undefined && pathOf(file).startsWith(this.cwd);
    return { isPlain, hasMap, describe: (frame) => ({ ...frame, excerpt: disk.excerptAt(frame) }) };
  }

  /** A debugger has the text that ran, and nyc can give it. */
  private fromCompiledText(
    file: string,
    site: CallSite | undefined,
    disk: DiskScript | undefined,
  ): Script | undefined {
    const hash = hashOf(site);
    const key = `${hash}${file}`;
    if (this.compiled.has(key)) return this.compiled.get(key);
    const compiled =
      this.findHelp()?.compiledScript(file, hash) ?? (site && instrumentedByNyc(file, site, disk));
    if (!compiled) return undefined;
    if (compiled.source === disk?.text) return this.onDisk(file, disk);

    const text = new ScriptText(compiled.source);
    const url = text.mapUrl;
    const map = url?.startsWith('data:') && !disk?.text.includes(url) ? inlineMap(url) : undefined;
    const describe = (frame: Frame): Frame => {
      const line = frame.line - compiled.startLine;
      const column = frame.column - (line === 1 ? compiled.startColumn : 0);
      return { ...frame, excerpt: text.excerptAt({ line, column }), original: map?.originalOf(frame) };
    };
    if (this.compiled.size >= MOST_COMPILED) this.compiled.clear();
    this.compiled.set(key, { isPlain: false, hasMap: url !== undefined, describe });
    return this.compiled.get(key);
  }
}

/** A script whose text is out of reach: it is not known to be the file, and there is no debugger to ask. */
function unseen(file: string, disk: DiskScript | undefined): Script {
  const map = mapKeptByNode(file);
  // A formatter has at best the map of the loader that ran before nyc.
  if (!map && isInstrumentedByNyc(file))
    return { ...UNKNOWN, hasMap: true, describe: (frame) => ({ ...frame, unplaced: 'compiled' }) };
  return {
    isPlain: false,
    hasMap: true,
    describe(frame, site) {
      const formatted = site && !map ? asFormatted(site) : undefined;
      const original = map?.originalOf(frame) ?? originalIfMoved(frame, formatted);
      if (original) return { ...frame, original };
      if (!disk) return frame;
      if (!site) return disk.isNewer ? frame : { ...frame, excerpt: disk.excerptAt(frame) };

      const isLeftByFormatter = formatted !== undefined && !site.isEval();
      if (disk.isNewer) return { ...frame, unplaced: 'changed' };
      if (!map && !formatted && disk.isWrappedAt(site)) return { ...frame, excerpt: disk.excerptAt(frame) };
      return !map && (isLeftByFormatter || keepsPlaces(file, disk, site))
        ? frame
        : { ...frame, unplaced: 'compiled' };
    },
  };
}

function originalIfMoved(frame: Frame, formatted: Frame | undefined): Frame['original'] {
  if (!formatted) return undefined;
  const { file, line, column } = formatted;
  const isMoved = line !== frame.line || column !== frame.column || pathOf(file) !== pathOf(frame.file);
  return isMoved ? { source: clip(file), line, column } : undefined;
}

/** Whether the loader left the frame where it is in the file, as Node's type stripping does. */
function keepsPlaces(file: string, disk: DiskScript, site: CallSite): boolean {
  if (!disk.hasSamePlace(site)) return false;
  const isStripped =
    /\.[cm]?ts$/.test(pathOf(file)) && Reflect.get(process.features, 'typescript') === 'strip';
  return site.getLineNumber() !== 1 || (isStripped && !site.isEval()) || disk.isScriptOf(site) === undefined;
}

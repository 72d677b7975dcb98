import type { Debugger } from 'node:inspector';
import type { SourceMap, SourceMapPayload, SourceMapping } from 'node:module';
import { excerptAt, looksOwn, type Frame } from '../protocol/frames';
import { LIMITS } from '../protocol/limits';
import { causeOf, clip } from '../protocol/messages';
import { dataUrlText, sourceMapUrl, splitLines } from '../protocol/text';
import { builtin, parse, readBytes, workingDirectory } from './preload/builtins';
import { canInspect, inspector } from './inspect';

/** A script as it ran, which a loader may have compiled in memory or a build replaced on disk. */
interface Script {
  readonly lines: readonly string[];
  readonly firstLine: number;
  readonly firstColumn: number;
  readonly hasMap: boolean;
  readonly isOnDisk: boolean;
  readonly memoryMap?: MemoryMap;
}

interface MemoryMap {
  readonly map: SourceMap;
  readonly payload: SourceMapPayload;
  readonly sources: Map<string, readonly string[] | undefined>;
}

const KEPT_CHARACTERS = 32 * 1024 * 1024;
/** Though in node_modules: a tool's cache, or a module that a bundle evaluates under a URL of its own. */
const GENERATED = /node_modules[\\/]\.(?!pnpm)|^(?!file:)[\w+.-]+:\/\//;
const MOST_LOADED = 1000;

function pathOf(file: string): string {
  return file.startsWith('file:///') ? builtin('url').fileURLToPath(file) : file;
}

/** Adds to frames what only the process knows about their scripts. */
export class Scripts {
  private readonly known = new Map<string, Script | undefined>();
  private keptCharacters = 0;

  constructor(private readonly fault: (cause: string) => void) {}

  /** `hash` is V8's for the frame's script; Node 18 has none. */
  describe(frame: Frame, hash: string | undefined): Frame {
    const script = this.scriptOf(frame.file, hash);
    if (!script) return frame;
    const index = frame.line - 1 - script.firstLine;
    const excerpt = excerptAt(script.lines[index], frame.column - (index === 0 ? script.firstColumn : 0));
    return { ...frame, excerpt, original: script.memoryMap && originalOf(frame, script.memoryMap) };
  }

  /** A script with a map may be a bundle, whose frames need not be the user's. */
  hasMap(file: string, hash: string | undefined): boolean {
    return this.scriptOf(file, hash)?.hasMap ?? false;
  }

  /** A plain file of the project, whose frames are the user's whoever called them. */
  isPlain(file: string, hash: string | undefined): boolean {
    const script = this.scriptOf(file, hash);
    return (
      script !== undefined &&
      script.isOnDisk &&
      !script.hasMap &&
      pathOf(file).startsWith(workingDirectory() ?? '\0')
    );
  }

  loaded(): string[] | undefined {
    if (!canInspect()) return undefined;
    const files = inspector()
      .scripts()
      .map(({ url }) => url)
      .filter((url) => looksOwn(url) && /^(?:file:|[\\/]|\w:)/.test(url) && url.length < 500);
    return [...new Set(files)].slice(0, MOST_LOADED);
  }

  /** Where the function that `util.deprecate` wrapped is defined. */
  definitionBehind(wrapper: unknown): Frame | undefined {
    if (!canInspect()) return undefined;
    const wrapped = inspector().captured(wrapper, 'fn');
    const place = inspector().property(wrapped, '[[FunctionLocation]]')?.value as
      Debugger.Location | undefined;
    const file =
      place &&
      inspector()
        .scripts()
        .find((script) => script.scriptId === place.scriptId)?.url;
    return file ? { file, line: place.lineNumber + 1, column: (place.columnNumber ?? 0) + 1 } : undefined;
  }

  private scriptOf(file: string, hash: string | undefined): Script | undefined {
    if (!looksOwn(file) && !GENERATED.test(file)) return undefined;
    const key = `${hash}${file}`;
    if (!this.known.has(key)) {
      if (this.keptCharacters > KEPT_CHARACTERS) {
        this.known.clear();
        this.keptCharacters = 0;
      }
      this.known.set(key, undefined);
      try {
        this.known.set(key, this.read(file, hash));
      } catch (error) {
        this.fault(`could not read the script ${file}: ${causeOf(error)}`);
      }
    }
    return this.known.get(key);
  }

  private read(file: string, hash: string | undefined): Script | undefined {
    const bytes = readBytes(pathOf(file), LIMITS.fileBytes);
    const onDisk = bytes?.toString();
    // Asking V8 takes time in proportion to the whole program, so the usual case avoids it.
    if (bytes && hash === builtin('crypto').createHash('sha256').update(bytes).digest('hex')) {
      return this.keep(onDisk ?? '', true);
    }
    if (!canInspect()) return undefined;

    const path = pathOf(file);
    const parsed = inspector()
      .scripts()
      .filter((script) => (hash ? script.hash === hash : pathOf(script.url) === path))
      .at(-1);
    const source = inspector().post<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', {
      scriptId: parsed?.scriptId,
    })?.scriptSource;
    if (!parsed || source === undefined || source.length > LIMITS.fileBytes) return undefined;

    const url = sourceMapUrl(source);
    const onlyInMemory = url?.startsWith('data:') && !onDisk?.includes(url);
    return {
      ...this.keep(source, source === onDisk),
      firstLine: parsed.startLine,
      firstColumn: parsed.startColumn,
      memoryMap: url && onlyInMemory ? memoryMapOf(url) : undefined,
    };
  }

  private keep(source: string, isOnDisk: boolean): Script {
    this.keptCharacters += source.length;
    const hasMap = sourceMapUrl(source) !== undefined;
    return { lines: source.split(/\r\n|[\r\n\u2028\u2029]/), firstLine: 0, firstColumn: 0, hasMap, isOnDisk };
  }
}

function memoryMapOf(url: string): MemoryMap {
  const payload = parse(dataUrlText(url)) as SourceMapPayload;
  return { payload, map: new (builtin('module').SourceMap)(payload), sources: new Map() };
}

function originalOf(frame: Frame, { map, payload, sources }: MemoryMap): Frame['original'] {
  const entry: Partial<SourceMapping> = map.findEntry(frame.line - 1, frame.column - 1);
  const { originalSource: source, originalLine = 0, originalColumn = 0 } = entry;
  // Node answers with the nearest earlier mapping, even one on another line.
  if (source === undefined || entry.generatedLine !== frame.line - 1) return undefined;

  const { sourceRoot, sourcesContent, sources: names } = payload as Partial<SourceMapPayload>;
  if (!sources.has(source)) {
    const content: unknown = sourcesContent?.[names?.indexOf(source) ?? -1];
    sources.set(source, typeof content === 'string' ? splitLines(content) : undefined);
  }
  const isRelative = !/^(?:[\\/]|[\w+.-]+:)/.test(source);
  return {
    source: clip(sourceRoot && isRelative ? `${sourceRoot.replace(/\/$/, '')}/${source}` : source),
    line: originalLine + 1,
    column: originalColumn + 1,
    excerpt: excerptAt(sources.get(source)?.[originalLine], originalColumn + 1),
  };
}

// Source maps that exist only inside the process, as with tsx, ts-node, Jest and Vitest.
import type { SourceMap, SourceMapPayload, SourceMapping } from 'node:module';
import { excerptAt, type Frame } from '../../protocol/frames';
import { clip } from '../../protocol/messages';
import { parseFrames } from '../../protocol/stackText';
import { dataUrlText, splitLines } from '../../protocol/text';
import type { CallSite } from '../observe/callSites';
import { apply, builtin, parse } from '../preload/builtins';

export class MemoryMap {
  private readonly payload: Partial<SourceMapPayload>;
  private readonly sourceLines = new Map<string, readonly string[] | undefined>();

  constructor(private readonly map: SourceMap) {
    this.payload = map.payload;
  }

  originalOf(frame: Frame): Frame['original'] {
    const entry: Partial<SourceMapping> = this.map.findEntry(frame.line - 1, frame.column - 1);
    const { originalSource: source, originalLine = 0, originalColumn = 0 } = entry;
    // Node answers with the nearest earlier mapping, even one on another line.
    if (source === undefined || entry.generatedLine !== frame.line - 1) return undefined;

    const { sourceRoot } = this.payload;
    const isRelative = !/^(?:[\\/]|[\w+.-]+:)/.test(source);
    return {
      source: clip(sourceRoot && isRelative ? `${sourceRoot.replace(/\/$/, '')}/${source}` : source),
      line: originalLine + 1,
      column: originalColumn + 1,
      excerpt: excerptAt(this.linesOf(source)?.[originalLine], originalColumn + 1),
    };
  }

  private linesOf(source: string): readonly string[] | undefined {
    if (!this.sourceLines.has(source)) {
      const content: unknown = this.payload.sourcesContent?.[this.payload.sources?.indexOf(source) ?? -1];
      this.sourceLines.set(source, typeof content === 'string' ? splitLines(content) : undefined);
    }
    return this.sourceLines.get(source);
  }
}

export const inlineMap = (url: string): MemoryMap =>
  new MemoryMap(new (builtin('module').SourceMap)(parse(dataUrlText(url)) as SourceMapPayload));

const nodesMaps = new WeakMap<SourceMap, MemoryMap>();

/** Node keeps the maps of what it has compiled, where a flag or a loader has turned source maps on. */
export function mapKeptByNode(file: string): MemoryMap | undefined {
  const map = builtin('module').findSourceMap(file);
  if (map && !nodesMaps.has(map)) nodesMaps.set(map, new MemoryMap(map));
  return map && nodesMaps.get(map);
}

/** The program's `Error.prepareStackTrace`, unless that is Node's own. */
export function programsFormatter(): ((...args: unknown[]) => unknown) | undefined {
  const formatter: unknown = Reflect.get(Error, 'prepareStackTrace');
  const isCustom = typeof formatter === 'function' && formatter.name !== 'ErrorPrepareStackTrace';
  return isCustom ? (formatter as (...args: unknown[]) => unknown) : undefined;
}

/** A frame as the program's formatter prints it. Test runners and compiler hooks apply their maps there. */
export function asFormatted(site: CallSite): Frame | undefined {
  const formatter = programsFormatter();
  try {
    const text = formatter && apply(formatter, Error, [Object.create(Error.prototype), [site]]);
    return typeof text === 'string' ? parseFrames(text)[0] : undefined;
  } catch {
    // It is the program's code, and may expect a real error.
    return undefined;
  }
}

import * as path from 'node:path';
import { FlattenMap, traceSegment, type TraceMap } from '@jridgewell/trace-mapping';
import type { Files } from '../../project/files';
import { decoded, toPath } from '../../project/paths';
import { excerptAt, type Frame, type Position } from '../../protocol/frames';
import { causeOf } from '../../protocol/messages';
import type { Log } from '../../protocol/runs';
import { dataUrlText, sourceMapUrl, splitLines } from '../../protocol/text';
import { perFile, type TextFile } from '../../syntax/textFile';

export class SourceMap {
  private readonly contents = new Map<number, readonly string[] | undefined>();

  constructor(
    private readonly map: TraceMap,
    /** What its sources are relative to. */
    readonly folder: string,
  ) {}

  get sources(): string[] {
    return this.map.sources.map((_, index) => this.sourceAt(index));
  }

  originalOf({ line, column }: Position): Frame['original'] {
    const segment = line > 0 ? traceSegment(this.map, line - 1, Math.max(0, column - 1)) : null;
    if (!segment || segment.length === 1 || segment[2] < 0 || segment[3] < 0) return undefined;
    const [, index, sourceLine, sourceColumn] = segment;
    if (!this.contents.has(index)) {
      const content = this.map.sourcesContent?.[index];
      this.contents.set(index, typeof content === 'string' ? splitLines(content) : undefined);
    }
    return {
      source: this.sourceAt(index),
      line: sourceLine + 1,
      column: sourceColumn + 1,
      excerpt: excerptAt(this.contents.get(index)?.[sourceLine], sourceColumn + 1),
    };
  }

  /** As written, not as resolved: `sourceMapPathOverrides` match the written form. */
  private sourceAt(index: number): string {
    const { sources, sourceRoot } = this.map;
    const source = sources[index] ?? '';
    const isWhole = !sourceRoot || /^(?:[\w+.-]+:|[\\/])/.test(source);
    return isWhole ? source : `${sourceRoot.replace(/\/$/, '')}/${source}`;
  }
}

/** A map, or the reason why the one that the file names cannot be used. */
type Loaded = SourceMap | string;

function parse(file: TextFile, text: () => string, log: Log): Loaded {
  try {
    const map = new FlattenMap(text().replace(/^\)\]\}'.*/, ''));
    const names: unknown[] = [...map.sources, map.sourceRoot];
    if (names.some((name) => typeof (name ?? '') !== 'string')) {
      throw new Error('its sources or its sourceRoot are not strings');
    }
    // The mappings are decoded on first use, which is where bad ones fail.
    traceSegment(map, 0, 0);
    return new SourceMap(map, path.dirname(file.path));
  } catch (error) {
    log(`The source map in ${file.path} is invalid: ${causeOf(error)}`);
    return 'is invalid';
  }
}

const urlOf = perFile((file) => sourceMapUrl(file.text));
const inlineMap = perFile((file, url: string, log: Log) => parse(file, () => dataUrlText(url), log));
const externalMap = perFile((file, log: Log) => parse(file, () => file.text, log));

/** Undefined if the file names no map. */
export function sourceMapOf(files: Files, generated: TextFile): Loaded | undefined {
  const url = urlOf(generated);
  if (url === undefined) return undefined;
  if (url.startsWith('data:')) return inlineMap(generated, url, files.log);
  if (/^https?:/i.test(url)) return 'is on the network';

  const folder = path.dirname(generated.path);
  const names = [url, decoded(url.replace(/\?.*/, ''))].map(
    (name) => toPath(name) ?? path.resolve(folder, name),
  );
  const name = names.find((candidate) => files.isFile(candidate));
  if (name === undefined) return 'is missing';
  const file = files.read(name);
  return file ? externalMap(file, files.log) : 'is too large or unreadable';
}

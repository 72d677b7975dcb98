import type { Position } from '../protocol/frames';
import { splitLines } from '../protocol/text';

/** A file's text when a site was found in it. Sites share the object, so it crosses threads once. */
export interface Snapshot {
  readonly text: string;
}

/** One version of a file. A rebuild gives a new object, so whatever is cached by it is dropped too. */
export class TextFile {
  readonly snapshot: Snapshot;
  private split: string[] | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    readonly modified = 0,
  ) {
    this.snapshot = { text };
  }

  get lines(): readonly string[] {
    return (this.split ??= splitLines(this.text));
  }
}

/** Caches what is derived from a file, for as long as that version of it is kept. */
export function perFile<T, Rest extends unknown[]>(derive: (file: TextFile, ...rest: Rest) => T) {
  const cache = new WeakMap<TextFile, T>();
  return (file: TextFile, ...rest: Rest): T => {
    if (!cache.has(file)) cache.set(file, derive(file, ...rest));
    return cache.get(file) as T;
  };
}

export const lineStartsIn = (text: string): number[] => [
  0,
  ...[...text.matchAll(/\r\n|\r|\n/g)].map((end) => end.index + end[0].length),
];

const lineStartsOf = perFile(({ text }) => lineStartsIn(text));

export const offsetOf = (file: TextFile, { line, column }: Position): number =>
  (lineStartsOf(file)[line - 1] ?? 0) + column - 1;

export function positionOf(file: TextFile, offset: number): Position {
  const starts = lineStartsOf(file);
  const next = starts.findIndex((start) => start > offset);
  const line = next < 0 ? starts.length : next;
  return { line, column: offset - (starts[line - 1] ?? 0) + 1 };
}

import type { Run, RunWarning } from '../model/run';
import type { Site } from '../model/warning';
import { plural } from '../protocol/plainText';
import { isObject } from '../protocol/shapes';
import { splitLines } from '../protocol/text';
import type { Snapshot } from '../syntax/textFile';
import { outlineOf } from './outlines';
import { SAVED_VERSION, type SavedRun, type SavedSite, type SavedWarning } from './savedFormat';

const MOST_ORIGINS = 20;
/** For the version, the brackets and the note on what was left out. */
const RESERVED_BYTES = 500;
const STILL_GOING = 'The window was closed while it ran, so its last warnings may be missing.';

/** The text of these runs, in at most `mostBytes`. The latest come first for room, and a note counts what had none. */
export function savedText(
  runs: readonly Run[],
  mostBytes: number,
  isWanted: (entry: RunWarning) => boolean = () => true,
): string {
  const writer = new Writer(mostBytes - RESERVED_BYTES);
  const saved: { head: Omit<SavedRun, 'warnings'>; warnings: string[] }[] = [];
  let leftOut = 0;
  for (const run of [...runs].reverse()) {
    const head = headOf(run);
    const isLatest = saved.length === 0;
    const entries = [...run.entries.values()].filter(isWanted);
    const warnings = writer.take(JSON.stringify({ ...head, warnings: [] })) ? writer.warnings(entries) : [];
    leftOut += entries.length - warnings.length;
    if (isLatest || warnings.length > 0) saved.unshift({ head, warnings });
  }

  const texts = saved.map(({ head, warnings }, index) => {
    const note = `${plural(leftOut, 'warning')} of this or an earlier run did not fit on disk. Run again to see them.`;
    const hasNote = leftOut > 0 && index === saved.length - 1;
    const start = hasNote ? { ...head.start, notes: [...(head.start.notes ?? []), note] } : head.start;
    return `${JSON.stringify({ ...head, start }).slice(0, -1)},"warnings":[${warnings.join()}]}`;
  });
  return `{"version":${SAVED_VERSION},"files":[${writer.files.join()}],"runs":[${texts.join()}]}\n`;
}

function headOf({ start, seenAt, notices, check, ended }: Run): Omit<SavedRun, 'warnings'> {
  return {
    start: ended ? start : { ...start, notes: [STILL_GOING] },
    seenAt,
    notices: [...notices],
    check: check && { ...check, caveats: [...check.caveats.values()] },
  };
}

const isSite = (value: unknown): value is Site => isObject(value) && 'snapshot' in value;

/** Turns warnings into JSON one by one, so that the work stops where the room does. */
class Writer {
  readonly files: string[] = [];
  private readonly outlines = new Map<Snapshot, { index: number; lines: readonly string[] }>();

  constructor(private room: number) {}

  /** Returns whether there was room for the text, and a comma. */
  take(text: string): boolean {
    const size = Buffer.byteLength(text) + 1;
    if (size > this.room) return false;
    this.room -= size;
    return true;
  }

  warnings(entries: readonly RunWarning[]): string[] {
    const texts: string[] = [];
    for (const entry of entries) {
      const text = this.warning(entry);
      if (text === undefined) break;
      texts.push(text);
    }
    return texts;
  }

  private warning(entry: RunWarning): string | undefined {
    const saved: SavedWarning = {
      ...entry,
      origins: [...entry.origins].slice(0, MOST_ORIGINS),
      bounds: [...entry.bounds],
      growths: [...entry.growths],
    };
    const sites: (SavedSite | undefined)[] = [];
    const text = JSON.stringify(saved, (_, value: unknown) => {
      if (!isSite(value)) return value;
      sites.push(this.site(value));
      return sites.at(-1);
    });
    return !sites.includes(undefined) && this.take(text) ? text : undefined;
  }

  private site({ snapshot, ...site }: Site): SavedSite | undefined {
    let outline = this.outlines.get(snapshot);
    if (!outline) {
      const text = JSON.stringify({ file: site.file, outline: outlineOf(snapshot.text) });
      if (!this.take(text)) return undefined;
      outline = { index: this.files.push(text) - 1, lines: splitLines(snapshot.text) };
      this.outlines.set(snapshot, outline);
    }
    return { ...site, lineText: outline.lines[site.line - 1] ?? '', outline: outline.index };
  }
}

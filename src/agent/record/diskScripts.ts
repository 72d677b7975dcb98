import type { Position } from '../../protocol/frames';
import { LIMITS } from '../../protocol/limits';
import type { CallSite } from '../observe/callSites';
import { builtin, startTime } from '../preload/builtins';
import { onRealDisk, readText, statFile } from './disk';
import { programsFormatter } from './memoryMaps';
import { ScriptText } from './scriptText';

/** Hashing a larger file would hold the program up, so only a newer one is hashed. */
const HASHED_CHARACTERS = 512 * 1024;
const KEPT_CHARACTERS = 16 * 1024 * 1024;

/** As `(function(){`, and that with a dozen parameters. */
const [SHORTEST_HEAD, LONGEST_HEAD] = [6, 400];
/** V8 places a frame at the name that is called or read, at `new`, or at a bracket. */
const CALL = /^[\w$([`]/;
const FUNCTION = /^(?:async\b|function\b|class\b|static\b|[gs]et\s|[*(]|#?[\w$]+\s*(?:\(|=>))/;

export const pathOf = (file: string): string =>
  file.startsWith('file:///') ? builtin('url').fileURLToPath(file) : file;

/** Without a byte-order mark. It is empty for anything but a plain file. */
export function readPlainFile(path: string): string {
  return onRealDisk(() => {
    const size = statFile(path, LIMITS.fileBytes)?.size;
    return size ? readText(path, size).replace(/^\uFEFF/, '') : '';
  });
}

/** The text of a script that is being loaded. */
export const textOfFile = (file: string): string =>
  /\.(?:json|node|wasm)$/.test(file) ? '' : readPlainFile(pathOf(file));

/** V8's hash of the script that a frame is in. Node 18 has none. */
export const hashOf = (site: CallSite | undefined): string | undefined =>
  (site as Partial<CallSite> | undefined)?.getScriptHash?.() || undefined;

/** A loader that moves code makes stacks right again, by one of these two means. */
const hasLoader = () => process.sourceMapsEnabled || programsFormatter() !== undefined;

/** A script's file as it is now, which need not be what ran. */
export class DiskScript extends ScriptText {
  private hashes: string[] | undefined;

  constructor(
    text: string,
    readonly modified: number,
  ) {
    super(text);
  }

  /** It was written after the process started, so perhaps after it was loaded. */
  get isNewer(): boolean {
    return this.modified > startTime;
  }

  /** Whether this is the script that ran. Undefined where only a loader's map could tell. */
  isScriptOf(site: CallSite): boolean | undefined {
    const mayBeCompiled = site.isEval() || hasLoader() || !/\.[cm]?js$/.test(site.getFileName() ?? '');
    // A hash is exact, but loading `crypto` for it would be half of what a first warning costs.
    const isWorthHashing = this.isNewer || (mayBeCompiled && this.text.length <= HASHED_CHARACTERS);
    const hash = isWorthHashing && !site.isEval() ? hashOf(site) : undefined;
    if (hash) return this.hashesOfText().includes(hash);
    if (!this.hasSamePlace(site)) return false;

    // Any two texts agree on their first line, which is where a minifier puts everything.
    if (site.getLineNumber() !== 1 || !mayBeCompiled) return true;
    if (site.isEval()) return false;
    return this.mapUrl === undefined ? undefined : true;
  }

  /** For a text that a loader may have run in place of the frame's file. */
  isCompiledScriptOf(site: CallSite): boolean {
    const hash = hashOf(site);
    return hash ? this.hashesOfText().includes(hash) : this.hasSamePlace(site);
  }

  /** Whether the frame's line and column are as far into this text as into the one that ran. */
  hasSamePlace(site: CallSite): boolean {
    const offset = this.offsetOf({ line: site.getLineNumber() ?? 0, column: site.getColumnNumber() ?? 0 });
    const mayLackMark = this.text.startsWith('\uFEFF') && offset === site.getPosition() + 1;
    return offset === site.getPosition() || mayLackMark;
  }

  /**
   * Whether a tool has only put a function around this text, with its head on the first line, as Hexo does.
   * Later lines are then as they are here, so the frame's call and its function must be found at their places.
   */
  isWrappedAt(site: CallSite): boolean {
    const [line, column] = [site.getLineNumber() ?? 0, site.getColumnNumber() ?? 0];
    const offset = this.offsetOf({ line, column });
    if (offset === undefined || line === 1 || !/\.c?js$/.test(site.getScriptNameOrSourceURL() ?? ''))
      return false;
    // A tool may also have made CRLF into LF, and dropped a byte-order mark.
    const head = site.getPosition() - offset;
    const dropped = this.text.slice(0, offset).match(/[\r\uFEFF]/g)?.length ?? 0;
    const hasHead = [head, head + dropped].some(
      (length) => length >= SHORTEST_HEAD && length <= LONGEST_HEAD,
    );

    const outer = { line: site.getEnclosingLineNumber() ?? 0, column: site.getEnclosingColumnNumber() ?? 0 };
    const isInHead = outer.line <= 1;
    return hasHead && this.startsAt({ line, column }, CALL) && (isInHead || this.startsAt(outer, FUNCTION));
  }

  private startsAt(position: Position, pattern: RegExp): boolean {
    const [before = '', after = ''] = this.excerptAt(position) ?? [];
    const splitsWord = /[\w$]$/.test(before) && /^[\w$]/.test(after);
    return !splitsWord && pattern.test(after);
  }

  /** Some of Node's loaders drop a byte-order mark, and some keep it. */
  private hashesOfText(): string[] {
    const texts = this.text.startsWith('\uFEFF') ? [this.text, this.text.slice(1)] : [this.text];
    return (this.hashes ??= texts.map((text) =>
      builtin('crypto').createHash('sha256').update(text).digest('hex'),
    ));
  }
}

/** Reads each version of a file once. */
export class DiskScripts {
  private readonly kept = new Map<string, DiskScript>();
  private keptCharacters = 0;

  read(file: string): DiskScript | undefined {
    const path = pathOf(file);
    return onRealDisk(() => {
      const stats = statFile(path, LIMITS.fileBytes);
      if (!stats) return undefined;
      const known = this.kept.get(path);
      if (known?.modified === stats.mtimeMs) return known;
      return this.keep(path, new DiskScript(readText(path, stats.size), stats.mtimeMs));
    });
  }

  private keep(path: string, script: DiskScript): DiskScript {
    if (this.keptCharacters > KEPT_CHARACTERS) {
      this.kept.clear();
      this.keptCharacters = 0;
    }
    this.keptCharacters += script.text.length;
    this.kept.set(path, script);
    return script;
  }
}

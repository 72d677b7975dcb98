import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { foldedName, hasShortName } from '../protocol/fileNames';
import { LIMITS } from '../protocol/limits';
import { causeOf } from '../protocol/messages';
import type { Log } from '../protocol/runs';
import { decode } from '../protocol/text';
import { TextFile } from '../syntax/textFile';
import { Archives, isArchived, type Stats } from './archives';
import { toPath } from './paths';

const KEPT_BYTES = 128 * 1024 * 1024;

function realPath(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    // Some of Windows' virtual drives cannot answer.
    return fs.realpathSync(path);
  }
}

/** Reads files whose names came from a program, and so may name anything. */
export class Files {
  private readonly kept = new Map<
    string,
    { readonly version: string; readonly file: TextFile | undefined }
  >();
  private readonly stats = new Map<string, Stats | undefined>();
  private readonly answers = new Map<string, unknown>();
  private readonly disk = new Archives();
  private keptBytes = 0;

  constructor(readonly log: Log) {}

  /** Between calls, the disk is taken not to change. */
  refresh(): void {
    this.stats.clear();
    this.answers.clear();
    this.disk.close();
    if (this.keptBytes < KEPT_BYTES) return;
    this.kept.clear();
    this.keptBytes = 0;
  }

  isFile(path: string): boolean {
    return this.stat(path)?.isFile() ?? false;
  }

  /** Works something out once for each state of the disk. */
  remembered<T>(question: string, answer: () => T): T {
    if (!this.answers.has(question)) this.answers.set(question, answer());
    return this.answers.get(question) as T;
  }

  /** With links and short names resolved, and the drive letter as in all our paths. */
  real(path: string): string {
    return this.remembered(`real ${path}`, () => {
      const real = !isArchived(path) && this.stat(path) ? realPath(path) : path;
      return toPath(real) ?? real;
    });
  }

  /** The path as it is spelled on disk, where a file can be reached under another letter case too. Links stay. */
  spelled(path: string): string {
    const [folder, name] = [dirname(path), basename(path)];
    if (!name || folder === path || isArchived(path) || !this.stat(path)) return path;
    return this.remembered(`spelled ${path}`, () => {
      const names = this.remembered(`names ${folder}`, () => this.list(folder).map((each) => each.name));
      const found = names.includes(name) ? name : names.find((each) => foldedName(each) === foldedName(name));
      return join(this.spelled(folder), found ?? (hasShortName(name) ? basename(this.real(path)) : name));
    });
  }

  /** Links are not followed. */
  list(folder: string): { readonly name: string; readonly isFolder: boolean }[] {
    try {
      return this.disk.list(folder).map((each) => ({ name: each.name, isFolder: each.isDirectory() }));
    } catch {
      // It is missing, or not a folder.
      return [];
    }
  }

  read(path: string): TextFile | undefined {
    const stats = this.stat(path);
    if (!stats) return undefined;
    const version = `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
    if (this.kept.get(path)?.version !== version)
      this.kept.set(path, { version, file: this.load(path, stats) });
    return this.kept.get(path)?.file;
  }

  private load(path: string, stats: Stats): TextFile | undefined {
    try {
      // Reading a pipe or a device may never end.
      if (!stats.isFile()) throw new Error('it is a folder, a pipe or a device, not a file');
      if (stats.size > LIMITS.fileBytes) throw new Error(`its ${stats.size} bytes are over the limit`);
      this.keptBytes += stats.size;
      return new TextFile(path, decode(this.disk.read(path)), stats.mtimeMs);
    } catch (error) {
      this.log(`Did not read ${path}: ${causeOf(error)}.`);
      return undefined;
    }
  }

  private stat(path: string): Stats | undefined {
    if (!this.stats.has(path)) {
      try {
        this.stats.set(path, this.disk.stat(path));
      } catch {
        // The name is too long, holds a NUL, or leads through a file.
        this.stats.set(path, undefined);
      }
    }
    return this.stats.get(path);
  }
}

import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Change } from '../types';
import { DiskFull, install } from './install';
import {
  JOURNAL_FILE,
  JOURNAL_VERSION,
  journalHomeIn,
  journalsIn,
  type JournalData,
  type StoredJournal,
} from './journals';

const KEPT_DAYS = 30;
const RESERVE = '.node-warnings-reserve';
const SPARE_BYTES = 64 * 1024;

/** The files at one moment. A file that is not in it is as it was before the fix. */
export type Checkpoint = ReadonlyMap<string, Buffer | undefined>;

export const contentOf = (file: string): Buffer | undefined =>
  fs.existsSync(file) ? fs.readFileSync(file) : undefined;
const hashOf = (content: Buffer | undefined) =>
  content ? createHash('sha256').update(content).digest('hex') : '';

/** Saves each file before a fix changes it, and brings it back. Nothing is written until there is a file to save. */
export class Journal {
  /** What the user has to know of a restore. */
  readonly notes: string[] = [];
  private data: JournalData;
  readonly folder: string;

  constructor({ folder, data }: StoredJournal) {
    this.folder = folder;
    this.data = data;
  }

  static start(stateFolder: string, project: string): Journal {
    const isOld = ({ folder }: StoredJournal) =>
      parseInt(path.basename(folder)) < Date.now() - KEPT_DAYS * 86_400_000;
    for (const old of journalsIn(stateFolder).filter((each) => each.data.isFinished && isOld(each)))
      new Journal(old).discard();
    const empty = { isFinished: false, entries: [], installs: {}, taintedFolders: [], newFolders: [] };
    const data = { version: JOURNAL_VERSION, pid: process.pid, project, ...empty };
    return new Journal({
      folder: path.join(journalHomeIn(stateFolder), `${Date.now()}-${process.pid}`),
      data,
    });
  }

  /** Those that differ from what they were before the fix. */
  get changedFiles(): string[] {
    return this.files.filter((file) => hashOf(contentOf(file)) !== hashOf(this.originalOf(file)));
  }

  /** Those that somebody else has changed since the fix last did. */
  get filesChangedSince(): string[] {
    return this.data.entries
      .filter(({ file, left }) => hashOf(contentOf(file)) !== left)
      .map(({ file }) => file);
  }

  /** Saves what the changes and the edits may touch. It throws if it cannot, and then they must not be made. */
  prepare(changes: readonly Change[], editedFiles: readonly string[]): void {
    this.setAside(this.filesChangedSince);
    const patches = changes.flatMap(({ installation, patch }) =>
      patch ? path.join(installation.root, patch.file) : [],
    );
    const touched = new Set([
      ...changes.flatMap(({ installation }) => installation.files),
      ...patches,
      ...editedFiles,
    ]);
    const { entries, installs, taintedFolders, newFolders } = this.data;
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const added = [...touched]
      .filter((file) => !this.files.includes(file))
      .map((file, index) => {
        const content = contentOf(file);
        const copy = `${entries.length + index}-${path.basename(file)}`;
        if (content) writeDurably(path.join(this.folder, copy), content);
        return { file, copy: content && copy, left: hashOf(content) };
      });
    this.save({
      entries: [...entries, ...added],
      installs: {
        ...installs,
        ...Object.fromEntries(changes.map(({ installation }) => [installation.root, installation.install])),
      },
      taintedFolders: [...taintedFolders, ...changes.flatMap(({ patchedFolder }) => patchedFolder ?? [])],
      newFolders: [
        ...newFolders,
        ...patches.map((file) => path.dirname(file)).filter((folder) => !fs.existsSync(folder)),
      ],
    });
    this.reserveSpace();
  }

  /** Notes that the files are as the fix has left them, so that a later difference is known to be somebody else's. */
  seal(): void {
    const entries = this.data.entries.map((entry) => ({ ...entry, left: hashOf(contentOf(entry.file)) }));
    this.saveIfPossible({ entries });
  }

  /** After an install on a full disk, any package may be cut short. */
  distrustInstalled(): void {
    this.releaseSpace();
    const installed = Object.keys(this.data.installs).map((root) => path.join(root, 'node_modules'));
    this.saveIfPossible({ taintedFolders: [...this.data.taintedFolders, ...installed] });
  }

  checkpoint(): Checkpoint {
    return new Map(this.files.map((file) => [file, contentOf(file)]));
  }

  /** Brings back the files, and then what was installed with them. Without a checkpoint, all is as before the fix. */
  async restore(checkpoint: Checkpoint = new Map()): Promise<void> {
    this.releaseSpace();
    const wanted = new Map(
      this.files.map((file) => [file, checkpoint.has(file) ? checkpoint.get(file) : this.originalOf(file)]),
    );
    this.setAside(
      this.filesChangedSince.filter((file) => hashOf(contentOf(file)) !== hashOf(wanted.get(file))),
    );
    this.write(wanted);
    for (const folder of this.data.taintedFolders) fs.rmSync(folder, { recursive: true, force: true });
    try {
      for (const [root, command] of Object.entries(this.data.installs)) await install(command, root);
    } catch (error) {
      if (error instanceof DiskFull) this.distrustInstalled();
      throw error;
    } finally {
      // An install may write a manifest or a lock file in its own form.
      this.write(wanted);
    }
  }

  /** Keeps the journal for an undo, if there is anything to undo. */
  finish(): void {
    this.releaseSpace();
    if (this.changedFiles.length > 0) this.save({ isFinished: true });
    else this.discard();
  }

  discard(): void {
    this.releaseSpace();
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private get files(): string[] {
    return this.data.entries.map(({ file }) => file);
  }

  private originalOf(file: string): Buffer | undefined {
    const { copy } = this.data.entries.find((entry) => entry.file === file) ?? {};
    return copy === undefined ? undefined : fs.readFileSync(path.join(this.folder, copy));
  }

  /** In place, which keeps a file's links, owner and mode. */
  private write(contents: Checkpoint): void {
    for (const [file, content] of contents) {
      if (!content) fs.rmSync(file, { force: true });
      else if (!contentOf(file)?.equals(content)) writeDurably(file, content);
    }
    for (const folder of this.data.newFolders)
      if (fs.existsSync(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
    this.seal();
  }

  /** What somebody else has written is not lost to a restore. */
  private setAside(files: readonly string[]): void {
    for (const file of files.filter((each) => fs.existsSync(each))) {
      const copy = path.join(fs.mkdtempSync(`${this.folder}-set-aside-`), path.basename(file));
      fs.copyFileSync(file, copy);
      this.notes.push(`${file} had changes that the fix has no record of. That version is kept as ${copy}.`);
    }
  }

  private saveIfPossible(changes: Partial<JournalData>): void {
    try {
      this.save(changes);
    } catch {
      // The disk is full. The copies are safe, and the restore that follows must not be held up.
      this.data = { ...this.data, ...changes };
    }
  }

  private save(changes: Partial<JournalData>): void {
    const data = { ...this.data, ...changes };
    const file = path.join(this.folder, JOURNAL_FILE);
    writeDurably(`${file}.new`, JSON.stringify(data));
    fs.renameSync(`${file}.new`, file);
    this.data = data;
  }

  /** On the project's disk, in folders that neither git nor a package manager looks into. */
  private get reserves(): string[] {
    const homes = Object.keys(this.data.installs).map((root) =>
      ['node_modules', '.yarn'].map((name) => path.join(root, name)).find((folder) => fs.existsSync(folder)),
    );
    return [...homes.filter((home) => home !== undefined), this.folder].map((home) =>
      path.join(home, RESERVE),
    );
  }

  /** An install can fill the disk and leave a lock file cut short. Giving this space back makes room for the restore. */
  private reserveSpace(): void {
    const bytes = this.files.reduce((sum, file) => sum + (contentOf(file)?.length ?? 0), SPARE_BYTES);
    for (const file of this.reserves) fs.writeFileSync(file, Buffer.alloc(bytes, 1));
  }

  private releaseSpace(): void {
    for (const file of this.reserves) fs.rmSync(file, { force: true });
  }
}

function writeDurably(file: string, content: Buffer | string): void {
  const descriptor = fs.openSync(file, 'w');
  try {
    fs.writeFileSync(descriptor, content);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

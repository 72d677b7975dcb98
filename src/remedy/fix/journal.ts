import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Change, Command } from '../types';
import { contentOf, hashOf, isSame, writeDurably, type Content } from './contents';
import { DiskFull, install, StepFailure } from './install';
import {
  JOURNAL_FILE,
  JOURNAL_VERSION,
  journalHomeIn,
  journalsIn,
  type JournalData,
  type JournalEntry,
  type StoredJournal,
} from './journals';
import { KeptCopies, type Cause } from './keptCopies';
import { watchForOverwrites } from './overwrites';
import { markOf, ownMark } from '../tools/processes';
import { releaseSpace, reserveSpace } from './reserve';

const KEPT_DAYS = 30;
/** Stands for the hash of a file that a package manager is at work on. */
const NOT_YET_KNOWN = '?';

interface FileState {
  readonly entry: JournalEntry;
  readonly content: Content;
}

/** The files at one moment. A file that is not in it is as it was before the fix. */
export type Checkpoint = ReadonlyMap<string, FileState>;

/** Manifests, lock files, settings and patches. No package manager writes a source. */
const isForManager = ({ file }: JournalEntry) => /\.(?:json|ya?ml|lock|patch)$/.test(file);

/**
 * Saves each file before a fix changes it, and brings it back. Nothing is written until there is a file to save.
 * Every change goes through it, so that it knows which versions of a file are the fix's own. It keeps all others.
 */
export class Journal {
  readonly folder: string;
  readonly copies: KeptCopies;
  private data: JournalData;
  /** The hash with which the user's command has left each file that the fix had written. */
  private readonly afterCommand = new Map<string, string>();

  constructor({ folder, data }: StoredJournal) {
    this.folder = folder;
    this.data = data;
    this.copies = new KeptCopies(folder);
  }

  static start(stateFolder: string, project: string): Journal {
    const isOld = ({ folder }: StoredJournal) =>
      parseInt(path.basename(folder)) < Date.now() - KEPT_DAYS * 86_400_000;
    for (const old of journalsIn(stateFolder).filter((each) => each.data.isFinished && isOld(each)))
      new Journal(old).discard();
    const empty = { isFinished: false, entries: [], installs: {}, taintedFolders: [], newFolders: [] };
    const data = { version: JOURNAL_VERSION, ...ownMark(), project, ...empty };
    return new Journal({
      folder: path.join(journalHomeIn(stateFolder), `${Date.now()}-${process.pid}`),
      data,
    });
  }

  /** Those that the fix has changed, and that are not as before it. */
  get changedFiles(): string[] {
    return this.data.entries.filter((entry) => this.isChanged(entry)).map(({ file }) => file);
  }

  /** Those that an undo depends on, and that somebody else has changed since the fix last did. */
  get filesChangedSince(): string[] {
    return this.data.entries
      .filter((entry) => isForManager(entry) || this.isChanged(entry))
      .filter(
        (entry) => ![entry.left, this.originalOf(entry).entry.left].includes(hashOf(contentOf(entry.file))),
      )
      .map(({ file }) => file);
  }

  /** Saves what the changes and the edits may touch. It throws if it cannot, and then they must not be made. */
  prepare(changes: readonly Change[], editedFiles: readonly string[]): void {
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
      .filter((file) => !entries.some((entry) => entry.file === file))
      .map((file, index): JournalEntry => {
        const content = contentOf(file);
        const copy = `${entries.length + index}-${path.basename(file)}`;
        if (content) writeDurably(path.join(this.folder, copy), content);
        return { file, copy: content && copy, left: hashOf(content), writer: 'fix' };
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
    reserveSpace(this.stored);
  }

  /** Writes `after` into a prepared file, provided that it still holds `before`. */
  edit(file: string, before: Content, after: Buffer): void {
    const entry = this.entryOf(file);
    const writer = hashOf(before) === entry.left ? entry.writer : 'other';
    // A package manager's layout may be a person's.
    if (before && isForManager(entry) && writer !== 'fix') this.copies.keep(file, before, 'unsure');
    this.note([{ ...entry, left: hashOf(after), writer }]);
    try {
      if (!isSame(contentOf(file), before))
        throw new StepFailure(`${file} has changed since the plan was made.`);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      writeDurably(file, after);
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      const isRefused = syscall === 'open' && code !== 'ENOSPC';
      if (isRefused || error instanceof StepFailure) this.note([entry]);
      throw isRefused ? new StepFailure(`${file} cannot be written (${code}).`) : error;
    }
  }

  /** Runs a command of a package manager, and notes what has changed meanwhile in the files that it may write. */
  async run(command: Command, root: string, signal?: AbortSignal): Promise<void> {
    const before = this.statesOf(this.data.entries.filter(isForManager));
    const pending = before.map(({ entry, content }): JournalEntry => {
      const hasOthersWork = entry.writer === 'other' || hashOf(content) !== entry.left;
      return { ...entry, left: NOT_YET_KNOWN, writer: hasOthersWork ? 'other' : 'manager' };
    });
    this.note(pending);
    const stopWatching = watchForOverwrites(
      pending.map(({ file }) => file),
      (file, lost) => this.copies.keep(file, lost, 'overwritten'),
    );
    try {
      await install(command, root, signal, (pid) => this.saveIfPossible({ installer: markOf(pid) }));
    } finally {
      stopWatching();
      this.note(
        before.map(({ entry, content }) => {
          const now = contentOf(entry.file);
          return isSame(now, content) ? entry : { ...this.entryOf(entry.file), left: hashOf(now) };
        }),
      );
    }
  }

  /** Runs the user's command, which may format a file that the fix has written. */
  async during<T>(run: () => Promise<T>): Promise<T> {
    const hashNow = ({ file }: JournalEntry) => hashOf(contentOf(file));
    const asLeft = this.data.entries.filter(
      (entry) =>
        this.isChanged(entry) && [entry.left, this.afterCommand.get(entry.file)].includes(hashNow(entry)),
    );
    const result = await run();
    for (const entry of asLeft) this.afterCommand.set(entry.file, hashNow(entry));
    return result;
  }

  /** After an install on a full disk, any package may be cut short. */
  distrustInstalled(): void {
    releaseSpace(this.stored);
    const installed = Object.keys(this.data.installs).map((root) => path.join(root, 'node_modules'));
    this.saveIfPossible({ taintedFolders: [...this.data.taintedFolders, ...installed] });
  }

  checkpoint(): Checkpoint {
    return new Map(this.statesOf(this.data.entries).map((state) => [state.entry.file, state]));
  }

  /** Brings back the files, and then what was installed with them. Without a checkpoint, all is as before the fix. */
  async restore(checkpoint: Checkpoint = new Map()): Promise<void> {
    releaseSpace(this.stored);
    // An undo that is killed leaves the project half changed too.
    this.saveIfPossible({ isFinished: false, ...ownMark() });
    this.bringBack(this.data.entries.map((entry) => checkpoint.get(entry.file) ?? this.originalOf(entry)));
    for (const folder of this.data.taintedFolders) fs.rmSync(folder, { recursive: true, force: true });
    const restored = this.statesOf(this.data.entries.filter(isForManager));
    try {
      for (const [root, command] of Object.entries(this.data.installs)) await this.run(command, root);
    } catch (error) {
      if (error instanceof DiskFull) this.distrustInstalled();
      throw error;
    } finally {
      // An install may write a manifest or a lock file in its own form.
      this.bringBack(restored);
    }
  }

  /** Keeps the journal for an undo, if there is anything to undo. */
  finish(): void {
    releaseSpace(this.stored);
    // Its formatting must not stand in the way of an undo. That cannot be told from a save, so an undo keeps a copy.
    const entries = this.data.entries.map((entry): JournalEntry => {
      const left = hashOf(contentOf(entry.file));
      const isFormatted = left !== '' && left !== entry.left && left === this.afterCommand.get(entry.file);
      return isFormatted ? { ...entry, left, writer: 'other' } : entry;
    });
    if (this.changedFiles.length > 0) this.save({ entries, isFinished: true });
    else this.discard();
  }

  discard(): void {
    releaseSpace(this.stored);
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private get stored(): StoredJournal {
    return { folder: this.folder, data: this.data };
  }

  private entryOf(file: string): JournalEntry {
    const entry = this.data.entries.find((each) => each.file === file);
    if (!entry) throw new Error(`${file} is not in the journal`);
    return entry;
  }

  private statesOf(entries: readonly JournalEntry[]): FileState[] {
    return entries.map((entry) => ({ entry, content: contentOf(entry.file) }));
  }

  private originalOf(entry: JournalEntry): FileState {
    const content =
      entry.copy === undefined ? undefined : fs.readFileSync(path.join(this.folder, entry.copy));
    return { entry: { ...entry, left: hashOf(content), writer: 'fix' }, content };
  }

  private isChanged(entry: JournalEntry): boolean {
    const original = this.originalOf(entry);
    return this.hasWrittenSince(original) && !isSame(contentOf(entry.file), original.content);
  }

  /** A journal of release 0.3.0 does not tell. */
  private hasWrittenSince({ entry: then }: FileState): boolean {
    const { left, writer } = this.entryOf(then.file);
    return writer === undefined || left !== then.left;
  }

  /** A file that the fix has not written since is left as it is. One that cannot be written holds up no other. */
  private bringBack(states: readonly FileState[]): void {
    const errors: Error[] = [];
    for (const state of states.filter((each) => this.hasWrittenSince(each))) {
      try {
        this.replace(this.entryOf(state.entry.file), state.content);
        this.note([state.entry]);
      } catch (error) {
        errors.push(error as Error);
      }
    }
    for (const folder of this.data.newFolders)
      if (fs.existsSync(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
    if (errors[0]) throw errors[0];
  }

  private replace(entry: JournalEntry, wanted: Content): void {
    const { file } = entry;
    const current = contentOf(file);
    if (isSame(current, wanted)) return;
    if (wanted && !current && !isForManager(entry)) {
      this.copies.keep(file, wanted, 'deleted');
      return;
    }
    const cause = causeToKeep(entry, current);
    if (current && cause) this.copies.keep(file, current, cause);
    // It may have been saved again while the copy was made.
    if (!isSame(contentOf(file), current)) this.replace(entry, wanted);
    else if (wanted) writeDurably(file, wanted);
    else fs.rmSync(file, { force: true });
  }

  private note(changed: readonly JournalEntry[]): void {
    const latest = (entry: JournalEntry) => changed.find(({ file }) => file === entry.file) ?? entry;
    this.saveIfPossible({ entries: this.data.entries.map(latest) });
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
}

/** Undefined if all that sets the content apart from the original is the fix's own work. */
function causeToKeep({ left, writer }: JournalEntry, content: Content): Cause | undefined {
  const isAsLeft = left === NOT_YET_KNOWN || left === hashOf(content);
  if (!isAsLeft || writer === 'other') return 'changed';
  return writer === 'fix' ? undefined : 'unsure';
}

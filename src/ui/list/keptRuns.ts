import * as vscode from 'vscode';
import type { Store } from '../../model/store';
import type { RunsFile } from '../../saved/runsFile';
import { SECTION } from '../ids';
import { saved } from '../onFirstUse';

const LEAST_REST_MS = 500;
/** After a save, the next waits this many times as long as it took. */
const REST_FACTOR = 50;

const isOn = () => vscode.workspace.getConfiguration(SECTION).get('keepRuns', true);

/** Keeps the runs in the workspace's storage, so that they outlive the window. One with no folder has no storage. */
export class KeptRuns implements vscode.Disposable {
  /** Undefined until the earlier runs have been read, as nothing may be written over those. */
  private file: RunsFile | undefined;
  private savedRevision: number | undefined;
  private restMs = LEAST_REST_MS;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: Store,
    private readonly storage: vscode.Uri | undefined,
    private readonly log: (line: string) => void,
  ) {}

  restore(): void {
    if (this.file || !this.storage) return;
    const { store } = this;
    this.file = new (saved().RunsFile)(this.storage.fsPath, this.log);
    const restored = isOn() ? this.file.read() : undefined;
    const started = new Set(store.allRuns.map(({ start }) => start.key));
    for (const run of restored?.runs ?? []) if (!started.has(run.start.key)) store.addRun(run);
    restored?.texts.forEach((text, file) => store.fileChanged(file, text));
    this.settingsChanged();
  }

  settingsChanged(): void {
    if (!isOn()) this.file?.delete();
    this.savedRevision = undefined;
    this.saveSoon();
  }

  saveSoon(): void {
    if (this.savedRevision !== this.store.revision) this.timer ??= setTimeout(() => this.save(), this.restMs);
  }

  delete(): void {
    this.restore();
    this.file?.delete();
  }

  dispose(): void {
    if (this.savedRevision !== this.store.revision) this.save();
    clearTimeout(this.timer);
    this.file = undefined;
  }

  private save(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const started = performance.now();
    if (isOn()) this.file?.write(this.store.allRuns);
    this.savedRevision = this.store.revision;
    this.restMs = Math.max(LEAST_REST_MS, REST_FACTOR * (performance.now() - started));
  }
}

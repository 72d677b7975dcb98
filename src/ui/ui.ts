import * as fs from 'node:fs';
import * as vscode from 'vscode';
import type { Launches } from '../capture/launches';
import { onCommandEnd } from '../capture/terminal/shellEvents';
import { reviveUndone } from '../model/afterFix';
import type { Store } from '../model/store';
import { UnplacedWarnings } from '../model/unplaced';
import type { View } from '../model/view';
import { causeOf } from '../model/warning';
import { registerCommands } from './actions/commands';
import { registerFixCopies } from './actions/fixChanges';
import { registerTerminalLinks } from './actions/terminalLinks';
import { offerRestore, onDidUndoFix } from './actions/undoFix';
import { registerCodeActions } from './editor/codeActions';
import { Diagnostics } from './editor/diagnostics';
import { Documents } from './editor/documents';
import { registerHover } from './editor/hover';
import { SECTION } from './ids';
import { Baselines } from './list/baselines';
import { KeptRuns } from './list/keptRuns';
import { notificationText } from './notifications';
import { saved } from './onFirstUse';
import { introduceViewOnce } from './panel/firstWarning';
import { StatusBar } from './panel/statusBar';
import { Tree } from './panel/tree';
import { Preferences } from './preferences';
import type { UiState } from './state';
import { registerTools } from './tools/register';

/** After a refresh, the next waits this many times as long as it took, so floods leave the editor free. */
const REST_FACTOR = 3;
const LEAST_REST_MS = 10;

/** Keeps all that the editor shows in step with the store. */
export class Ui implements UiState, vscode.Disposable {
  preferences = new Preferences();
  readonly unplaced = new UnplacedWarnings<vscode.Terminal>();
  readonly baselines: Baselines;
  readonly log = (line: string) => this.channel.warn(line);
  private readonly kept: KeptRuns;
  private readonly diagnostics = new Diagnostics();
  private readonly statusBar = new StatusBar();
  private readonly tree: Tree;
  private readonly documents: Documents;
  private readonly parts: vscode.Disposable;
  private readonly questions = new Map<unknown, (view: View) => void>();
  private isPausing = false;
  private timer: NodeJS.Timeout | undefined;
  private restUntil = 0;

  constructor(
    readonly store: Store,
    readonly launches: Launches,
    readonly stateFolder: string,
    private readonly context: vscode.ExtensionContext,
    private readonly channel: vscode.LogOutputChannel,
  ) {
    this.tree = new Tree(this, context.workspaceState);
    this.documents = new Documents(store);
    this.baselines = new Baselines(store);
    this.kept = new KeptRuns(store, context.storageUri, this.log);
    // Activation does not wait for the disk.
    const reading = setTimeout(() => this.readDisk());
    this.parts = vscode.Disposable.from(
      { dispose: () => clearTimeout(reading) },
      this.kept,
      this.baselines,
      this.diagnostics,
      this.statusBar,
      this.tree,
      this.documents,
      registerHover(this),
      registerCodeActions(this),
      registerCommands(this, this.tree, channel, context),
      registerTerminalLinks(this, context.globalState),
      registerFixCopies(),
      registerTools({ state: this, context }),
      ...this.followTerminals(),
      onDidUndoFix(() => this.checkEarlierRuns()),
      // An install or an undo in a terminal is over when its command is.
      onCommandEnd(() => this.checkEarlierRuns()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.baselines.read()),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (!event.affectsConfiguration(SECTION)) return;
        const { problems } = this.preferences;
        this.preferences = new Preferences();
        this.applyPreferences(problems);
        this.baselines.read();
        this.kept.settingsChanged();
      }),
    );
  }

  /** Names each bad entry of the settings, unless it has been named already. */
  applyPreferences(named: readonly string[] = []): void {
    for (const problem of this.preferences.problems.filter((each) => !named.includes(each))) {
      this.log(problem);
      void vscode.window.showWarningMessage(notificationText(problem));
    }
    this.store.setMutes(this.preferences.mutes);
  }

  when<T>(topic: unknown, answerOf: (view: View) => T | undefined): Promise<T> {
    return new Promise((resolve) => {
      this.questions.set(topic, (view) => {
        const answer = answerOf(view);
        if (answer === undefined) return;
        this.questions.delete(topic);
        resolve(answer);
      });
    });
  }

  clear(): void {
    this.kept.delete();
    this.unplaced.forget(() => true);
    this.store.clear();
  }

  checkEarlierRuns(): void {
    const { allRuns } = this.store;
    if (allRuns.length === 0) return;
    const news = [reviveUndone(allRuns, fs.existsSync), saved().markChangedPackages(allRuns, this.log)];
    if (news.includes(true)) this.store.changed();
  }

  changed(): void {
    this.kept.saveSoon();
    this.timer ??= setTimeout(() => this.refresh(), Math.max(0, this.restUntil - performance.now()));
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.parts.dispose();
  }

  private readDisk(): void {
    this.baselines.read();
    this.kept.restore();
    this.checkEarlierRuns();
    offerRestore(this.stateFolder, this.context);
  }

  /** A printed warning stays until its command runs again, or its terminal closes. */
  private followTerminals(): vscode.Disposable[] {
    const { launches, unplaced } = this;
    const forget = (terminal: vscode.Terminal, command?: string) => {
      unplaced.forget((entry) => entry.terminal === terminal && (command ?? entry.command) === entry.command);
      if (unplaced.shown.length > 0) this.changed();
    };
    return [
      launches.onDidPrintWarnings(({ warnings, command, terminal }) => {
        if (terminal.exitStatus) return;
        for (const printed of warnings) unplaced.add({ printed, command, terminal });
        this.changed();
      }),
      launches.onDidStartCommand(({ terminal, command }) => forget(terminal, command)),
      vscode.window.onDidCloseTerminal((terminal) => forget(terminal)),
    ];
  }

  private refresh(): void {
    const started = performance.now();
    try {
      this.baselines.readIfNewRun();
      this.documents.follow(this.store.view.files);
      const { view, pauses } = this.store;
      this.unplaced.update(view, this.store.mutes, this.store.isLocating);
      this.tree.show(view, this.diagnostics.show(view.warnings, this.preferences));
      this.statusBar.show(view.warnings, this.unplaced.shown.length);
      if (view.warnings.length > 0) void introduceViewOnce(this.context.globalState, this.tree.isVisible);
      this.questions.forEach((ask) => ask(view));
      if (this.isPausing !== pauses.revision > 0) {
        this.isPausing = !this.isPausing;
        void vscode.commands.executeCommand('setContext', 'nodeWarnings.pausing', this.isPausing);
      }
    } catch (error) {
      this.channel.error(`Could not show the warnings: ${causeOf(error)}`);
    }
    const ended = performance.now();
    this.restUntil = ended + Math.max(LEAST_REST_MS, REST_FACTOR * (ended - started));
    this.timer = undefined;
  }
}

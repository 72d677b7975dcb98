import * as vscode from 'vscode';
import { causeOf } from '../protocol/messages';
import type { Log, RunSink, RunStart } from '../protocol/runs';
import { AgentFile } from '../records/agentFile';
import { RecordedMessages } from '../records/recordedMessages';
import { awaitPlaceReader, UnsettledAwaits } from '../records/unsettledAwaits';
import { WindowFolder } from '../records/windowFolder';
import { originOfSession } from './console/consoleSource';
import { DebugRun, type DebugRunHost } from './debug/debugRun';
import { HostChildren } from './debug/hostChildren';
import {
  contextOf,
  forbidsPreload,
  withCapture,
  withoutCapture,
  type LaunchConfig,
} from './debug/launchConfig';
import { ExpectedPauses } from './debug/pauseFocus';
import { configOf, Tracker } from './debug/tracker';
import { Launches, runKeyOf } from './launches';
import { isOn } from './switches';
import { readTerminals } from './terminal/terminalOutput';
import { Terminals } from './terminal/terminals';

/** js-debug turns the type `node` into `pwa-node` before any of this runs. */
const DEBUG_TYPES = ['pwa-node', 'node-terminal'];

export interface CaptureHost {
  readonly log: Log;
  readonly agentBundle: string;
  readonly variables: vscode.EnvironmentVariableCollection;
  startRun(start: RunStart): RunSink;
  pauseRevision(): number;
}

/** Connects capture to the editor: sets up each Node launch, and follows its sessions. */
export class EditorCapture implements vscode.Disposable {
  readonly launches: Launches = new Launches({
    terminalOptions: (target) => this.terminals.optionsForOne(target),
    commandOptions: (target) => this.terminals.optionsForCommand(target),
    drain: async () => this.terminals.runs?.inbox.drain(),
    isLive: (session) => this.runs.has(session.id),
    endRunOf: (session) => this.end(session.id),
  });
  private readonly runs = new Map<string, DebugRun>();
  private readonly pauses = new ExpectedPauses();
  private readonly children = new HostChildren();
  private readonly runHost: DebugRunHost;
  private readonly terminals: Terminals;
  private readonly subscriptions: { dispose(): unknown }[];

  constructor(host: CaptureHost) {
    const { log } = host;
    this.runHost = {
      log,
      agent: new AgentFile(host.agentBundle),
      window: new WindowFolder(),
      recorded: new RecordedMessages(),
      awaits: new UnsettledAwaits(),
      expectPause: (origin, point) => this.pauses.add(origin, point),
      control: () => ({ everySite: isOn('everyCallSite'), pause: host.pauseRevision() }),
      workspaceFolders: () => vscode.workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? [],
      startRun: (start) => host.startRun(start),
      drainAll: async () => {
        await Promise.all([
          this.terminals.runs?.inbox.drain(),
          ...[...this.runs.values()].map((run) => run.drain()),
        ]);
      },
    };
    const startTerminalRun = (start: RunStart) => {
      const sink = host.startRun(start);
      this.launches.terminalRunStarted(start.key, () => sink.notice('runFailed'));
      return sink;
    };
    this.terminals = new Terminals(host.variables, { ...this.runHost, startRun: startTerminalRun }, (error) =>
      this.failed(error),
    );
    this.subscriptions = [
      this.terminals,
      this.launches,
      this.children,
      readTerminals(() =>
        this.mayHaveAgentInTerminal() ? awaitPlaceReader(this.runHost.awaits) : undefined,
      ),
      ...DEBUG_TYPES.flatMap((type) => [
        vscode.debug.registerDebugConfigurationProvider(type, {
          resolveDebugConfigurationWithSubstitutedVariables: (_, config) =>
            this.prepare(config) as vscode.DebugConfiguration,
        }),
        vscode.debug.registerDebugAdapterTrackerFactory(type, {
          createDebugAdapterTracker: (session) => this.track(session),
        }),
      ]),
      vscode.debug.onDidTerminateDebugSession((session) => void this.end(session.id)),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration('nodeWarnings')) this.settingsChanged();
      }),
    ];
    this.runHost.window
      .sweep()
      .catch((error: unknown) => log(`Could not sweep old records: ${causeOf(error)}`));
  }

  /** Passes changed pause rules on to the runs that are going. */
  controlChanged(): void {
    this.runs.forEach((run) => run.controlChanged());
    this.terminals.runs?.inbox.setControl(this.runHost.control());
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions, ...this.runs.values(), this.runHost.window).dispose();
  }

  private mayHaveAgentInTerminal(): boolean {
    return this.terminals.runs !== undefined || this.runs.size > 0;
  }

  private settingsChanged(): void {
    if (!isOn('enabled')) this.runs.forEach((_, id) => void this.end(id));
    this.terminals.settingsChanged();
    this.controlChanged();
  }

  private prepare(config: LaunchConfig): LaunchConfig {
    if (config.__pendingTargetId !== undefined) return config;
    if (!isOn('enabled')) return withoutCapture(config);
    const { agent, window } = this.runHost;
    try {
      window.ensure();
      const file = config.request === 'launch' && !forbidsPreload(config) ? agent.install() : undefined;
      return withCapture(config, window.newRecordFolder(), {
        agent: file,
        pendingDeprecations: isOn('pendingDeprecations') || config.__nodeWarningsTarget !== undefined,
        target: config.__nodeWarningsTarget,
      });
    } catch (error) {
      this.failed(error);
      return withoutCapture(config);
    }
  }

  private track(session: vscode.DebugSession): Tracker | undefined {
    let root = session;
    while (configOf(root).__pendingTargetId !== undefined && root.parentSession) root = root.parentSession;
    const config = configOf(root);
    // All commands of a debug terminal have the same name, so theirs is taken from the first process.
    if (!isOn('enabled') || (session === root && config.delegateId !== undefined)) return undefined;

    const { name = '' } = configOf(session);
    try {
      const startsRun =
        session === root || (config.delegateId !== undefined && session.parentSession === root);
      const known = this.runs.get(root.id);
      const going = known?.isEnding ? undefined : known;
      const run = going ?? (startsRun ? this.start(root, name.replace(/ \[\d+\]$/, '')) : undefined);
      const { pid } = originOfSession(name);
      if (run) run.program ??= this.children.find(pid);
      if (run && pid && config.outputCapture !== 'std') this.readRawOutput(run, pid);
      // With `attachSimplePort`, set or inferred, js-debug drops NODE_OPTIONS and names the process so.
      const needsAgent =
        session !== root && (config.request === 'attach' || name.startsWith('Remote Process'));
      return run && new Tracker(session, run, needsAgent, this.pauses, this.runHost.log);
    } catch (error) {
      this.failed(error);
      return undefined;
    }
  }

  private readRawOutput(run: DebugRun, pid: number): void {
    this.children.read(pid, 'stderr', awaitPlaceReader(this.runHost.awaits));
    for (const stream of ['stdout', 'stderr'] as const)
      this.children.read(pid, stream, (chunk) => run.errors.read(`${pid} ${stream}`, chunk));
  }

  private start(root: vscode.DebugSession, label: string): DebugRun {
    const { runHost } = this;
    const config = configOf(root);
    const named = config.__nodeWarnings?.folder;
    const folder = named && runHost.window.holds(named) ? named : runHost.window.newRecordFolder();
    const key = runKeyOf(root.workspaceFolder?.uri, label);
    const context = contextOf(config, runHost.workspaceFolders());
    const run = new DebugRun({ key, label, context }, config, folder, runHost);
    this.runs.set(root.id, run);
    // The commands of a debug terminal are captured as those of any terminal.
    if (config.delegateId === undefined) this.launches.debugRunStarted(key, root, run);
    return run;
  }

  /** A run stays listed until it has ended, as its console needs its last records. */
  private async end(id: string): Promise<void> {
    const run = this.runs.get(id);
    await run?.end();
    if (this.runs.get(id) === run) this.runs.delete(id);
  }

  private failed(error: unknown): void {
    const message = `Node Warnings could not set up capture, so the run goes ahead without it: ${causeOf(error)}`;
    this.runHost.log(message);
    void vscode.window.showWarningMessage(message);
  }
}

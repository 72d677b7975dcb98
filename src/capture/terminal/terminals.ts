import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { COMMAND_VARIABLE } from '../../protocol/channel';
import { causeOf } from '../../protocol/messages';
import type { AgentFile } from '../../records/agentFile';
import { destinationsIn, keyIn, ourOptions, withOptions, type RunOptions } from '../../records/environment';
import type { RunHost } from '../../records/runHost';
import { TerminalRuns } from '../../records/terminalRuns';
import { isOn } from '../switches';
import { explainRefusedPreloads } from './permissionNotice';

interface JsDebugApi {
  registerDebugTerminalOptionsProvider?(provider: {
    provideTerminalOptions(options: vscode.TerminalOptions): vscode.TerminalOptions;
  }): vscode.Disposable;
}

/** Puts the agent into debug terminals and, if the user opts in, into all terminals and tasks. */
export class Terminals implements vscode.Disposable {
  runs: TerminalRuns | undefined;
  private readonly explanation = explainRefusedPreloads(() => this.runs !== undefined);
  private registration: vscode.Disposable | undefined;

  constructor(
    private readonly variables: vscode.EnvironmentVariableCollection,
    private readonly host: RunHost & { readonly agent: AgentFile },
    private readonly failed: (error: unknown) => void,
  ) {
    // The record folder goes with the window, so a restored variable would lead nowhere.
    variables.persistent = false;
    this.settingsChanged();
    this.register().catch((error: unknown) => host.log(`Cannot reach js-debug: ${causeOf(error)}`));
  }

  settingsChanged(): void {
    if (!isOn('enabled')) {
      this.runs?.dispose();
      this.runs = undefined;
    }
    const ours =
      isOn('enabled') && isOn('captureTerminals') ? this.setUp({ pendingDeprecations: false }) : undefined;
    if (ours) {
      this.variables.prepend('NODE_OPTIONS', `${ours} `);
    } else {
      this.variables.clear();
    }
  }

  /** What one terminal or task has to add to `NODE_OPTIONS` in order to be captured. */
  optionsForOne(target?: number): string {
    if (!isOn('enabled')) throw new Error('nodeWarnings.enabled is off');
    if (target === undefined && isOn('captureTerminals')) return '';
    return this.setUp({ pendingDeprecations: target !== undefined, target }) ?? '';
  }

  dispose(): void {
    this.explanation.dispose();
    this.registration?.dispose();
    this.runs?.dispose();
  }

  private async register(): Promise<void> {
    const jsDebug =
      vscode.extensions.getExtension<JsDebugApi | undefined>('ms-vscode.js-debug-nightly') ??
      vscode.extensions.getExtension<JsDebugApi | undefined>('ms-vscode.js-debug');
    this.registration = (await jsDebug?.activate())?.registerDebugTerminalOptionsProvider?.({
      provideTerminalOptions: (options) => this.debugTerminal(options),
    });
  }

  private debugTerminal(options: vscode.TerminalOptions): vscode.TerminalOptions {
    const env = options.env ?? {};
    const key = keyIn(env, 'NODE_OPTIONS');
    const existing = env[key] ?? '';
    // A `node-terminal` launch has been set up like any other launch.
    const isLaunch = destinationsIn(existing).some(({ folder }) => this.host.window.holds(folder));
    const ours =
      isOn('enabled') && !isLaunch && this.setUp({ pendingDeprecations: isOn('pendingDeprecations') });
    if (!ours) return options;
    // The editor may have been started by a command in another window's terminal.
    return { ...options, env: { ...env, [key]: withOptions(existing, ours), [COMMAND_VARIABLE]: null } };
  }

  /** Returns our options. */
  private setUp(options: Omit<RunOptions, 'agent'>): string | undefined {
    try {
      const agent = this.host.agent.install();
      // The system may have cleaned the folder away from under a window that is open for days.
      if (!this.runs || !existsSync(this.runs.inbox.folder)) {
        this.runs?.dispose();
        this.runs = new TerminalRuns(this.host);
      }
      return ourOptions({ agent, ...options }, { kind: 'terminal', folder: this.runs.inbox.folder });
    } catch (error) {
      this.failed(error);
      return undefined;
    }
  }
}

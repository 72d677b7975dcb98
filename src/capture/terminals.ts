import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { ENV } from '../protocol/channel';
import { causeOf } from '../protocol/messages';
import { ourOptions } from './launchConfig';
import { keyIn, withOptions } from './nodeOptions';
import type { Services } from './services';
import { isOn } from './settings';
import { TerminalRuns } from './terminalRuns';

interface JsDebugApi {
  registerDebugTerminalOptionsProvider?(provider: {
    provideTerminalOptions(options: vscode.TerminalOptions): vscode.TerminalOptions;
  }): vscode.Disposable;
}

/** Puts the agent into debug terminals and, if the user opts in, into all terminals and tasks. */
export class Terminals implements vscode.Disposable {
  runs: TerminalRuns | undefined;
  private registration: vscode.Disposable | undefined;

  constructor(
    private readonly variables: vscode.EnvironmentVariableCollection,
    private readonly services: Services,
    private readonly failed: (error: unknown) => void,
  ) {
    // The record folder goes with the window, so a restored variable would lead nowhere.
    variables.persistent = false;
    this.settingsChanged();
    this.register().catch((error: unknown) => services.log(`Cannot reach js-debug: ${causeOf(error)}`));
  }

  settingsChanged(): void {
    if (!isOn('enabled')) {
      this.runs?.dispose();
      this.runs = undefined;
    }
    const setUp = isOn('enabled') && isOn('captureTerminals') ? this.setUp(false) : undefined;
    if (setUp) {
      this.variables.prepend('NODE_OPTIONS', `${setUp.options} `);
      this.variables.replace(ENV.terminal, setUp.folder);
    } else {
      this.variables.clear();
    }
  }

  dispose(): void {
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
    // A `node-terminal` launch has been set up like any other launch.
    const setUp = isOn('enabled') && !env[ENV.launch] && this.setUp(isOn('pendingDeprecations'));
    if (!setUp) return options;
    const key = keyIn(env, 'NODE_OPTIONS');
    const ours = { [key]: withOptions(env[key] ?? '', setUp.options), [ENV.terminal]: setUp.folder };
    // The editor may have been started from a run of another window.
    return { ...options, env: { ...env, ...ours, [ENV.launch]: null, [ENV.command]: null } };
  }

  private setUp(pendingDeprecations: boolean): { options: string; folder: string } | undefined {
    try {
      const options = ourOptions(this.services.agent.install(), pendingDeprecations);
      // The system may have cleaned the folder away from under a window that is open for days.
      if (!this.runs || !existsSync(this.runs.inbox.folder)) {
        this.runs?.dispose();
        this.runs = new TerminalRuns(this.services);
      }
      return { options, folder: this.runs.inbox.folder };
    } catch (error) {
      this.failed(error);
      return undefined;
    }
  }
}

import * as vscode from 'vscode';
import { EditorCapture } from './capture/editorCapture';
import { Locator } from './locate/locator';
import { Store } from './model/store';
import { stateFolder } from './records/agentFile';
import { Ui } from './ui/ui';

export function activate(context: vscode.ExtensionContext): void {
  const channel = vscode.window.createOutputChannel('Node Warnings', { log: true });
  const log = (line: string) => channel.warn(line);

  const locator = new Locator(context.asAbsolutePath('dist/locator.js'), log);
  const store: Store = new Store(locator.locate, {
    changed: () => ui.changed(),
    pausesChanged: () => capture.controlChanged(),
  });
  const capture = new EditorCapture({
    log,
    agentBundle: context.asAbsolutePath('dist/agent.js'),
    variables: context.environmentVariableCollection,
    pauseRevision: () => store.pauses.revision,
    startRun: (start) => {
      locator.warmUp();
      return store.startRun(start);
    },
  });
  const ui = new Ui(store, capture.launches, stateFolder(), context, channel);
  ui.applyPreferences();
  // The UI goes first, and so keeps a run that is still going as one that was cut short.
  context.subscriptions.push(ui, capture, locator, channel);
}

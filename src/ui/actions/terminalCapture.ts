import * as vscode from 'vscode';
import { isOn } from '../../capture/switches';
import { SECTION } from '../ids';

const OFFERED_KEY = 'terminalCaptureOffered';

export async function keepCapturing(): Promise<void> {
  await vscode.workspace
    .getConfiguration(SECTION)
    .update('captureTerminals', true, vscode.ConfigurationTarget.Global);
}

/** Asks once, whatever the answer, and not at all if the user has made the setting either way. */
export async function offerToKeepCapturing(memory: vscode.Memento): Promise<void> {
  const { globalValue, workspaceValue } =
    vscode.workspace.getConfiguration(SECTION).inspect('captureTerminals') ?? {};
  if (isOn('captureTerminals') || (globalValue ?? workspaceValue) !== undefined || memory.get(OFFERED_KEY))
    return;
  await memory.update(OFFERED_KEY, { version: 1 });
  const question = 'Capture Node’s warnings in every new terminal, so that you need not run a command twice?';
  if ((await vscode.window.showInformationMessage(question, 'Keep Capture On', 'No')) === 'Keep Capture On')
    await keepCapturing();
}

// In a narrow panel, the view's tab is hidden behind "…". So the first warning that a person ever gets shows the way.
import * as vscode from 'vscode';
import { VIEW } from '../ids';

const INTRODUCED_KEY = 'viewIntroduced';

/** A notification takes no focus, where opening the view would hide the terminal or the Debug Console. */
export async function introduceViewOnce(memory: vscode.Memento, isViewVisible: boolean): Promise<void> {
  if (memory.get(INTRODUCED_KEY)) return;
  void memory.update(INTRODUCED_KEY, { version: 1 });
  if (isViewVisible) return;
  const message =
    'Your program has raised a Node warning. From now on, the count in the status bar opens the list.';
  if (await vscode.window.showInformationMessage(message, 'Show Node Warnings'))
    await vscode.commands.executeCommand(`${VIEW}.focus`);
}

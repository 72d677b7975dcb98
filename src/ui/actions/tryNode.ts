// Runs `node-warnings --try-node` for the editor, and takes its result into the list.
import * as vscode from 'vscode';
import { runKeyOf, type PlainCommand } from '../../capture/launches';
import { mirrorOf, shownAddress } from '../../upgrade/mirror';
import { VIEW } from '../ids';
import { notificationText } from '../notifications';
import { installedNodes, saved } from '../onFirstUse';
import type { UiState } from '../state';
import { pendingFlags, runFix } from './fixRun';

export const TITLE = 'Check for the Next Node';

interface Check {
  /** As in `npm run test`. */
  readonly name: string;
  readonly command: PlainCommand;
  readonly target: number;
}

/** Returns false if the user would rather check without the later Node. */
export async function tryOnBothNodes(
  { name, command: { words, cwd, env }, target }: Check,
  state: UiState,
  context: vscode.ExtensionContext,
): Promise<boolean> {
  const installed = installedNodes().installedNode(target);
  const choice = installed ? undefined : await askForDownload(target);
  if (choice === 'without') return false;
  // The command reads the files on disk.
  if (choice === 'cancel' || !(await vscode.workspace.saveAll())) return true;

  const node = installed ? [`--try-node=${installed.path}`] : [`--try-node=${target}`, '--download-node'];
  const args = [...node, ...pendingFlags(), '--from-editor', '--', ...words];
  const { text, hasFailed, proof } = await runFix(
    { title: TITLE, args, folder: cwd, env, isCheck: true },
    context,
  );
  if (proof) {
    const start = { key: runKeyOf(cwd, `${TITLE}\n${name}`), label: name, source: 'check' } as const;
    saved().takeInCheck(
      state.store,
      { start, run: proof.run, folder: cwd.fsPath, changedFiles: [] },
      state.log,
    );
  }
  void announce(text, hasFailed, state);
  return true;
}

async function askForDownload(target: number): Promise<'download' | 'without' | 'cancel'> {
  const items = [
    {
      label: `Download Node ${target}`,
      detail: `Gets the official build from ${shownAddress(mirrorOf(process.env))}, and checks its SHA-256 sum.`,
      choice: 'download',
    },
    {
      label: 'Check without it',
      detail: 'Runs on today’s Node only, and finds the removed APIs that the run uses.',
      choice: 'without',
    },
  ] as const;
  const placeHolder = `No version manager has Node ${target} installed.`;
  return (await vscode.window.showQuickPick(items, { title: TITLE, placeHolder }))?.choice ?? 'cancel';
}

async function announce(verdict: string, hasFailed: boolean, { store }: UiState): Promise<void> {
  const text = notificationText(verdict, 1000);
  const mayFix = store.view.warnings.some(({ breakage }) => breakage);
  // Otherwise the terminal stays in front, as only its output shows why a command failed.
  if (mayFix) void vscode.commands.executeCommand(`${VIEW}.focus`, { preserveFocus: true });
  if (!hasFailed) void vscode.window.showInformationMessage(text);
  else if (await vscode.window.showWarningMessage(text, ...(mayFix ? ['Fix All'] : [])))
    await vscode.commands.executeCommand('nodeWarnings.fixAll');
}

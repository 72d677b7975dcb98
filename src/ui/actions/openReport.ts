// Open Report…: shows the JSON or the SARIF of a run in CI as a run of this window.
import * as path from 'node:path';
import * as vscode from 'vscode';
import { causeOf, LIMITS } from '../../model/warning';
import { VIEW } from '../ids';
import { notificationText } from '../notifications';
import { saved } from '../onFirstUse';
import { givenFile } from '../places';
import { workspaceRoots } from '../preferences';
import type { UiState } from '../state';

const MOST_PROJECTS = 500;

export async function openReport(state: UiState, given: unknown): Promise<void> {
  const uri = givenFile(given) ?? (await pickReport());
  if (!uri) return;
  const name = path.basename(uri.fsPath);
  try {
    const workspace = { roots: workspaceRoots(), projects: await projectFolders() };
    const run = saved().runOfReport(uri.fsPath, await contentOf(uri), workspace, state.log);
    await vscode.commands.executeCommand(`${VIEW}.focus`);
    state.store.addRun(run);
    state.checkEarlierRuns();
    if (run.entries.size === 0)
      void vscode.window.showInformationMessage(notificationText(`${name} has no warnings.`));
  } catch (error) {
    void vscode.window.showErrorMessage(notificationText(`Could not open ${name}: ${causeOf(error)}.`));
  }
}

async function pickReport(): Promise<vscode.Uri | undefined> {
  const picked = await vscode.window.showOpenDialog({
    title: 'Open Report',
    defaultUri: vscode.workspace.workspaceFolders?.[0]?.uri,
    filters: { 'JSON or SARIF': ['json', 'sarif'] },
  });
  return picked?.[0];
}

async function contentOf(uri: vscode.Uri): Promise<Uint8Array> {
  const { size } = await vscode.workspace.fs.stat(uri);
  if (size > LIMITS.fileBytes) throw new Error(`its ${size} bytes are over the limit`);
  return vscode.workspace.fs.readFile(uri);
}

async function projectFolders(): Promise<string[]> {
  try {
    const manifests = await vscode.workspace.findFiles(
      '**/package.json',
      '**/node_modules/**',
      MOST_PROJECTS,
    );
    return manifests.map(({ fsPath }) => path.dirname(fsPath)).sort();
  } catch {
    // The editor has no search. The workspace's folders and the report's own are still tried.
    return [];
  }
}

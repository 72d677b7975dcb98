import * as path from 'node:path';
import * as vscode from 'vscode';
import type * as DetectModule from '../../remedy/managers/detect';
import { pickText } from '../notifications';

export interface Script {
  readonly name: string;
  /** What package.json has for it. */
  readonly content: string;
  /** As it is typed: `npm run test`. */
  readonly command: string;
  readonly folder: vscode.Uri;
}

/** A name that no shell would read as anything else. */
const PLAIN_NAME = /^\w[\w:./-]*$/;

export async function scriptItems(): Promise<(Script & vscode.QuickPickItem)[]> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  const itemsIn = async ({ uri, name }: vscode.WorkspaceFolder) =>
    (await scriptsIn(uri)).map((script) => itemOf(script, folders.length > 1 ? name : undefined));
  return (await Promise.all(folders.map(itemsIn))).flat();
}

/** Asks for one of the scripts of the workspace's folders, and proposes `test`. */
export async function pickScript(title: string, placeHolder: string): Promise<Script | undefined> {
  const items = await scriptItems();
  if (items.length > 0)
    return vscode.window.showQuickPick(items, { title, placeHolder, matchOnDescription: true });
  void vscode.window.showInformationMessage(
    `${title} found no script in package.json. Run your program once, and try again.`,
  );
  return undefined;
}

/** Asks for the script that proves one change in a project. It has no command if none is to, or if there is none. */
export async function pickProof(root: vscode.Uri): Promise<{ readonly command?: string } | undefined> {
  const scripts = await scriptsIn(root);
  if (scripts.length === 0) return {};
  const hasSeveral = (vscode.workspace.workspaceFolders?.length ?? 0) > 1;
  const folder = hasSeveral ? path.basename(root.fsPath) : undefined;
  const none = {
    label: 'No script',
    description: 'make the change unproved; it can still be undone',
    command: undefined,
  };
  return vscode.window.showQuickPick([...scripts.map((script) => itemOf(script, folder)), none], {
    title: 'Find a Fix',
    placeHolder: 'Which script proves that the project still works? It has to end by itself.',
    ignoreFocusOut: true,
  });
}

function itemOf(script: Script, folderName: string | undefined): Script & vscode.QuickPickItem {
  const where = folderName === undefined ? '' : `in ${folderName} · `;
  return { ...script, label: script.name, description: pickText(where + script.content) };
}

export async function scriptsIn(folder: vscode.Uri): Promise<Script[]> {
  try {
    const manifest = new TextDecoder().decode(
      await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, 'package.json')),
    );
    const { scripts = {} } = JSON.parse(manifest) as { scripts?: Record<string, unknown> };
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- activation need not load it
    const { detectManager } = require('../../remedy/managers/detect') as typeof DetectModule;
    const manager = (await detectManager(folder.fsPath)).name;
    const names = Object.keys(scripts).filter((name) => PLAIN_NAME.test(name));
    return names
      .sort((a, b) => Number(b === 'test') - Number(a === 'test'))
      .map((name) => ({
        name,
        content: String(scripts[name]),
        command: `${manager} run ${name}`,
        folder,
      }));
  } catch {
    // The folder has no package.json that can be read.
    return [];
  }
}

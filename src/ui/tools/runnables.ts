// What an agent may run: a script of a folder's package.json, or one of its launch configurations.
import * as vscode from 'vscode';
import { firstFew, oneLine } from '../../report/words/labels';
import { scriptsIn } from '../actions/scriptPick';
import { textIn, type Input } from './tool';

const NODE_TYPES = ['node', 'pwa-node', 'node-terminal'];
const MOST_NAMED = 30;

export interface Runnable {
  readonly folder: vscode.WorkspaceFolder;
  /** What the model calls it. */
  readonly name: string;
  /** What it runs, for the user to confirm. */
  readonly content: string;
  readonly config: vscode.DebugConfiguration;
}

/** Throws an error that names what there is to run. */
export async function runnableFor(input: Input): Promise<Runnable> {
  const [script, launch, folderName] = ['script', 'launch', 'folder'].map((field) => textIn(input, field));
  const folders = (vscode.workspace.workspaceFolders ?? []).filter(
    ({ name, uri }) => folderName === undefined || folderName === name || folderName === uri.fsPath,
  );
  const scripts = (await Promise.all(folders.map(scriptsOf))).flat();
  const launches = folders.flatMap(launchesOf);
  if (script !== undefined && launch !== undefined) throw new Error('Give "script" or "launch", not both.');

  const found = (launch === undefined ? scripts : launches).filter(({ name }) => name === (script ?? launch));
  const [only, another] = found;
  if (another)
    throw new Error(
      `Several have that name. Give one as "folder": ${namesOf(found.map(({ folder }) => folder))}.`,
    );
  if (only) return only;
  throw new Error(
    `There is none of that name. For "script", there are: ${namesOf(scripts)}. For "launch": ${namesOf(launches)}.`,
  );
}

const namesOf = (named: readonly { readonly name: string }[]) =>
  firstFew([...new Set(named.map(({ name }) => oneLine(name, 60)))], MOST_NAMED) || 'none';

async function scriptsOf(folder: vscode.WorkspaceFolder): Promise<Runnable[]> {
  return (await scriptsIn(folder.uri)).map(({ name, command, content }) => {
    const [runtimeExecutable, ...runtimeArgs] = command.split(' ');
    const launch = { type: 'node', request: 'launch', name: command, cwd: folder.uri.fsPath };
    return {
      folder,
      name,
      content,
      config: { ...launch, runtimeExecutable, runtimeArgs },
    };
  });
}

function launchesOf(folder: vscode.WorkspaceFolder): Runnable[] {
  const listed: unknown = vscode.workspace.getConfiguration('launch', folder.uri).get('configurations');
  const configs = (Array.isArray(listed) ? listed : []) as (vscode.DebugConfiguration | null)[];
  return configs.flatMap((config) => {
    if (config?.request !== 'launch' || !NODE_TYPES.includes(config.type)) return [];
    return { folder, name: config.name, content: contentOf(config), config };
  });
}

/** As in `the task build, and then node main.js --fast`. */
function contentOf({ preLaunchTask, command, runtimeExecutable, runtimeArgs, program, args }: Input): string {
  const words = [command ?? runtimeExecutable ?? 'node', runtimeArgs, program, args].flat();
  const line = words.filter((word) => typeof word === 'string').join(' ');
  return typeof preLaunchTask === 'string' ? `the task ${preLaunchTask}, and then ${line}` : line;
}

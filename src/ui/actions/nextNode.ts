// Check for the Next Node: asks which, and runs the program once with that target. No setting changes.
import { execFile } from 'node:child_process';
import * as vscode from 'vscode';
import type { Launch } from '../../capture/launches';
import { targetChoices } from '../../report/words/check';
import { knownTargets, majorOf } from '../../model/warning';
import { pickText } from '../notifications';
import type { UiState } from '../state';
import { describeRerun, runAgain } from './runAgain';
import { pickScript } from './scriptPick';

const TITLE = 'Check for the Next Node';

/** `given` is the command's argument, which may be a major version. */
export async function checkForNextNode(state: UiState, given: unknown): Promise<void> {
  const { launches } = state;
  const last = launches.last;
  const target = knownTargets().find((major) => major === given) ?? (await pickTarget(state, last));
  if (target === undefined) return;
  const script = last ? undefined : await pickScript(TITLE, 'Which script runs the most of your code?');
  const launch = script ? launches.ofCommand(script.command, script.folder) : last;
  if (launch) await runAgain(launch, target);
}

async function pickTarget(state: UiState, launch: Launch | undefined): Promise<number | undefined> {
  const current = await currentMajor(state);
  // The editor can be wrong about which command it was, so that is shown before it is run.
  const detail = launch?.isCommand ? `${describeRerun(launch)}: ${pickText(launch.label, 1000)}` : undefined;
  const items = targetChoices(current).map((choice, index) => ({
    ...choice,
    label: `Node ${choice.major}`,
    detail: index === 0 ? detail : undefined,
  }));
  const subject = launch ? `“${launch.label}”` : 'your program';
  const placeHolder = `Which Node should ${subject} be checked for?${current ? ` It runs on Node ${current}.` : ''}`;
  return (await vscode.window.showQuickPick(items, { title: TITLE, placeHolder }))?.major;
}

/** The Node of the latest warning, or else the one on the PATH. */
async function currentMajor({ store }: UiState): Promise<number | undefined> {
  const seen = store.view.warnings.flatMap(({ origins }) => origins.flatMap(({ node }) => node ?? [])).at(-1);
  const cwd = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  const version =
    seen ??
    (await new Promise<string>((resolve) =>
      execFile('node', ['--version'], { cwd }, (_, stdout) => resolve(stdout)),
    ));
  return majorOf(version) || undefined;
}

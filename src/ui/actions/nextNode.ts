// Check for the Next Node: asks which Node and what to run, and runs that on both Nodes, or once with a target.
import * as vscode from 'vscode';
import type { Launch, PlainCommand } from '../../capture/launches';
import { knownTargets, majorOf } from '../../model/warning';
import { targetChoices } from '../../report/words/check';
import { pickText } from '../notifications';
import { installedNodes } from '../onFirstUse';
import type { UiState } from '../state';
import { describeRerun, runAgain } from './runAgain';
import { scriptItems } from './scriptPick';
import { TITLE, tryOnBothNodes } from './tryNode';

/** What to run: on both Nodes if it has a `command`, and otherwise once. */
interface Subject extends vscode.QuickPickItem {
  readonly name: string;
  readonly command?: PlainCommand;
  readonly launch?: Launch;
}

/** `given` is the command's argument, which may be a major version. With that, the last launch is run unasked. */
export async function checkForNextNode(
  state: UiState,
  given: unknown,
  context: vscode.ExtensionContext,
): Promise<void> {
  const { last } = state.launches;
  const isGiven = Number.isInteger(given) && (given as number) >= Math.min(...knownTargets());
  const target = isGiven ? (given as number) : await pickTarget(state, last);
  if (target === undefined) return;
  const subjects = await subjectsFor(state, last);
  const subject = isGiven && last ? unasked(subjects, target) : await pickSubject(subjects, target);
  if (!subject) return;

  const { name, command, launch } = subject;
  const hasTried = command && (await tryOnBothNodes({ name, command, target }, state, context));
  if (!hasTried && launch) await runAgain(launch, target);
}

function unasked([first, ...others]: readonly Subject[], target: number): Subject | undefined {
  return first?.command && !installedNodes().installedNode(target) ? others.at(-1) : first;
}

/** The last launch comes first, unless it cannot be run on another Node. */
async function subjectsFor({ launches }: UiState, last: Launch | undefined): Promise<Subject[]> {
  const scripts = (await scriptItems()).map(({ label, description, command, folder }) => ({
    label,
    description,
    name: command,
    command: { words: command.split(' '), cwd: folder },
    launch: launches.ofCommand(command, folder),
  }));
  if (!last) return scripts;

  const launch = { label: pickText(last.label, 1000), name: last.label, launch: last };
  // The editor can be wrong about which command it was, so that is shown before it is run.
  const rerun = last.isCommand ? describeRerun(last) : 'Runs this launch again';
  const once = {
    ...launch,
    description: 'today’s Node only',
    detail: `${rerun}, and finds the removed APIs that it uses.`,
  };
  return last.plain
    ? [{ ...launch, description: 'your last launch', command: last.plain }, ...scripts, once]
    : [once, ...scripts];
}

async function pickSubject(subjects: readonly Subject[], target: number): Promise<Subject | undefined> {
  if (subjects.length === 0) {
    void vscode.window.showInformationMessage(
      `${TITLE} found no script in package.json. Run your program once, and try again.`,
    );
    return undefined;
  }
  const bothFirst = [...subjects].sort((a, b) => Number(!a.command) - Number(!b.command));
  const placeHolder = `What should run on today’s Node and on Node ${target}? It has to end by itself.`;
  return vscode.window.showQuickPick(bothFirst, { title: TITLE, placeHolder, matchOnDescription: true });
}

async function pickTarget(state: UiState, launch: Launch | undefined): Promise<number | undefined> {
  const current = currentMajor(state, launch);
  const items = targetChoices(current).map((choice) => ({ ...choice, label: `Node ${choice.major}` }));
  const placeHolder = `Which Node should your program be checked for?${current ? ` It runs on Node ${current}.` : ''}`;
  return (await vscode.window.showQuickPick(items, { title: TITLE, placeHolder }))?.major;
}

/** The Node of the last launch. Where a run has left no record, the program that it names is asked, or else the PATH. */
function currentMajor({ store }: UiState, launch: Launch | undefined): number | undefined {
  const recorded = store.allRuns.filter(({ start }) => !start.source && !start.restoredFrom).at(-1)?.node;
  const cwd = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  const version = recorded ?? installedNodes().nodeAt(launch?.node ?? 'node', cwd)?.version;
  return majorOf(version ?? '') || undefined;
}

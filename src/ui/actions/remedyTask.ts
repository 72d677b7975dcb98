// Carries out a remedy, and has the next run say whether it worked.
import * as vscode from 'vscode';
import { REMEDY_SOURCE } from '../../capture/launches';
import { verdictOn, type Verdict } from '../../model/followUp';
import { blameLabel } from '../../model/labels';
import { culpritOf, type Warning } from '../../model/warning';
import { commandOf } from '../../remedy/managers/commandLine';
import { titleOf } from '../../remedy/search/labels';
import type { Remedy } from '../../remedy/types';
import { notificationText } from '../notifications';
import type { UiState } from '../state';
import { runAgain } from './runAgain';

const { showInformationMessage, showWarningMessage, showErrorMessage } = vscode.window;

export async function carryOut(remedy: Remedy, warnings: readonly Warning[], state: UiState): Promise<void> {
  const { change, evidence, obstacle } = remedy;
  const title = titleOf(remedy);
  const command = change && commandOf(change);
  // A task would take `${…}` in a folder's name for a variable of the editor's.
  if (!command || command.includes('${')) {
    const why = change ? 'Its command cannot be quoted safely here, so make the change by hand.' : '';
    void showInformationMessage(notificationText(`${title}. ${evidence} ${why}`));
    return;
  }
  if (obstacle && !(await showWarningMessage(notificationText(`${title}? ${obstacle}`), 'Run Anyway')))
    return;

  const exitCode = await runTask(title, command, change.installation.root);
  if (exitCode === 0) void followUp(warnings, state);
  else void showErrorMessage(notificationText(`“${title}” did not finish. Its terminal has the cause.`));
}

/** The command is quoted for these shells, whichever the user's own is. */
async function runTask(title: string, command: string, cwd: string): Promise<number | undefined> {
  const shell =
    process.platform === 'win32'
      ? { executable: 'cmd.exe', shellArgs: ['/d', '/c'] }
      : { executable: '/bin/sh', shellArgs: ['-c'] };
  const scope = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(cwd)) ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task(
    { type: 'shell' },
    scope,
    title,
    REMEDY_SOURCE,
    new vscode.ShellExecution(command, { ...shell, cwd }),
  );
  task.presentationOptions = { reveal: vscode.TaskRevealKind.Always, echo: true };

  const listeners: vscode.Disposable[] = [];
  const isOurs = ({ task: { name, source } }: vscode.TaskExecution) =>
    name === title && source === REMEDY_SOURCE;
  const ended = new Promise<number | undefined>((resolve) => {
    vscode.tasks.onDidEndTaskProcess(
      ({ execution, exitCode }) => isOurs(execution) && resolve(exitCode),
      undefined,
      listeners,
    );
    vscode.tasks.onDidEndTask(
      ({ execution }) => isOurs(execution) && resolve(undefined),
      undefined,
      listeners,
    );
  });
  try {
    await vscode.tasks.executeTask(task);
    return await ended;
  } finally {
    vscode.Disposable.from(...listeners).dispose();
  }
}

/** The verdict comes from the next run of the same launch, whether the offer or the user starts it. */
async function followUp(warnings: readonly Warning[], state: UiState): Promise<void> {
  const keys = warnings.flatMap(({ runs }) => runs.map(({ key }) => key));
  const launch = keys.map((key) => state.launches.ofRun(key)).find(Boolean);
  const earlier = new Set(state.store.view.runs.keys());
  const verdicts = state.when('remedy', (view) => {
    const run = [...view.runs.keys()].find((start) => !earlier.has(start) && keys.includes(start.key));
    const known = warnings.flatMap((warning) => {
      const verdict = run && verdictOn(warning, run, view);
      return verdict ? { warning, verdict } : [];
    });
    return known.length === warnings.length ? known : undefined;
  });

  const what = launch ? `“${launch.label}”` : 'the program';
  const offer = notificationText(
    `The change is made. Run ${what} again to see whether the warning has gone.`,
  );
  const button = launch?.isRunning ? 'Stop and Run Again' : 'Run Again';
  void showInformationMessage(offer, ...(launch ? [button] : [])).then(async (yes) => {
    if (yes && launch) await runAgain(launch);
  });
  for (const { verdict, warning } of await verdicts) tell(verdict, warning);
}

function tell(verdict: Verdict, before: Warning): void {
  const name = before.code ?? 'The warning';
  const subject = `${name} from ${culpritOf(before)?.name}`;
  if (verdict.kind === 'gone') {
    void showInformationMessage(
      notificationText(`${subject} has gone: this run did not raise it. Check that the program still works.`),
    );
    return;
  }
  const where = blameLabel(verdict.warning) ?? 'in your own code';
  const text =
    verdict.kind === 'remains'
      ? `${name} is still there, ${where}.`
      : `${subject} has gone, but the same warning is now ${where}.`;
  void showWarningMessage(notificationText(text));
}

import * as vscode from 'vscode';
import type { Launch } from '../../capture/launches';
import { causeOf } from '../../model/warning';
import { notificationText, pickText } from '../notifications';
import type { UiState } from '../state';

const NEXT_NODE = 'Check for the Next Node';

/** What is about to happen to a command, as the start of a sentence. */
export const describeRerun = ({ isRunning }: Launch): string =>
  isRunning ? 'Stops this command, and runs it again' : 'Runs this command again';

export async function runAgain(launch: Launch, pendingDeprecations = false): Promise<void> {
  try {
    await launch.runAgain(pendingDeprecations);
  } catch (error) {
    void vscode.window.showErrorMessage(
      notificationText(`Could not run “${launch.label}” again: ${causeOf(error)}.`),
    );
  }
}

/** Runs the last launch again with pending deprecations. No setting changes, so the next run is as usual. */
export async function checkForNextNode({ launches }: UiState): Promise<void> {
  const launch = launches.last;
  if (!launch) {
    void vscode.window.showInformationMessage(
      `${NEXT_NODE} runs your last launch again. Run your program first.`,
    );
    return;
  }
  const question = {
    label: pickText(launch.label, 1000),
    detail: `${describeRerun(launch)} with --pending-deprecation.`,
  };
  const isWanted = !launch.isCommand || (await vscode.window.showQuickPick([question], { title: NEXT_NODE }));
  if (isWanted) await runAgain(launch, true);
}

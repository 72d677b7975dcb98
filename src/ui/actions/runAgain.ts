import * as vscode from 'vscode';
import type { Launch } from '../../capture/launches';
import { causeOf } from '../../model/warning';
import { notificationText } from '../notifications';

/** What is about to happen to a command, as the start of a sentence. */
export const describeRerun = ({ isRunning }: Launch): string =>
  isRunning ? 'Stops this command, and runs it again' : 'Runs this command again';

export async function runAgain(launch: Launch, target?: number): Promise<void> {
  try {
    await launch.runAgain(target);
  } catch (error) {
    void vscode.window.showErrorMessage(
      notificationText(`Could not run “${launch.label}” again: ${causeOf(error)}.`),
    );
  }
}

// The end of Fix All and of Find a Fix: the list takes the fix in, and a notification says how it went.
import * as vscode from 'vscode';
import { runKeyOf, type Launch } from '../../capture/launches';
import { lastJournalFor } from '../../remedy/fix/journals';
import type { FixSummary } from '../../remedy/fix/messages';
import { summaryForList } from '../../report/words/afterFix';
import { notificationText } from '../notifications';
import { saved } from '../onFirstUse';
import { relativePath } from '../preferences';
import type { UiState } from '../state';
import { showChanges } from './fixChanges';
import { runAgain } from './runAgain';
import { undoFix } from './undoFix';

export interface EndedFix {
  readonly summary: FixSummary;
  readonly folder: vscode.Uri;
  /** The command that proved it, if any did. */
  readonly script: string | undefined;
  /** What to offer to run again. */
  readonly launch: Launch | undefined;
}

export async function reportFix(
  { summary, folder, script, launch }: EndedFix,
  state: UiState,
  context: vscode.ExtensionContext,
): Promise<void> {
  const { store } = state;
  const { proof, hasChanged, hasFailed, changedFiles = [] } = summary;
  if (hasFailed) {
    void vscode.window.showWarningMessage(notificationText(summary.text));
    return;
  }

  const journal = hasChanged ? lastJournalFor(state.stateFolder, folder.fsPath) : undefined;
  const isProved = proof !== undefined && script !== undefined;
  if (isProved) {
    const start = { key: runKeyOf(folder, script), label: script };
    const fix = { ...proof, start, script, changedFiles, folder: folder.fsPath, journal: journal?.folder };
    saved().takeIn(store, fix, state.log);
  }
  state.checkEarlierRuns();
  const text = isProved ? summaryForList(summary, store.view.warnings, script, relativePath) : summary.text;

  const actions = journal && [
    { title: 'Show Changes', run: () => showChanges(journal, changedFiles) },
    { title: 'Undo', run: () => undoFix(folder, context) },
    ...(launch
      ? [{ title: launch.isRunning ? 'Stop and Run Again' : 'Run Again', run: () => runAgain(launch) }]
      : []),
  ];
  await (await vscode.window.showInformationMessage(notificationText(text, 1000), ...(actions ?? [])))?.run();
}

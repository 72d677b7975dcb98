// Carries out a remedy as a fix of one step: with its journal, its proof and its undo.
import * as vscode from 'vscode';
import { verdictOn, type Verdict } from '../../model/followUp';
import { blameLabel } from '../../report/words/labels';
import { culpritOf, type Warning } from '../../model/warning';
import { titleOf } from '../../remedy/search/labels';
import type { Remedy } from '../../remedy/types';
import { notificationText } from '../notifications';
import type { UiState } from '../state';
import { reportFix } from './fixReport';
import { flagsLikePanel, runFix } from './fixRun';
import { pickProof } from './scriptPick';
import { offerRestore } from './undoFix';

const { showInformationMessage, showWarningMessage } = vscode.window;

export async function carryOut(
  remedy: Remedy,
  warnings: readonly Warning[],
  state: UiState,
  context: vscode.ExtensionContext,
): Promise<void> {
  const { change, evidence, obstacle } = remedy;
  const title = titleOf(remedy);
  if (!change) {
    void showInformationMessage(notificationText(`${title}. ${evidence}`));
    return;
  }
  if (obstacle && !(await showWarningMessage(notificationText(`${title}? ${obstacle}`), 'Run Anyway')))
    return;
  if (offerRestore(state.stateFolder, context)) return;

  const root = vscode.Uri.file(change.installation.root);
  const script = await pickProof(root);
  // The fix reads and writes the files on disk.
  if (!script || !(await vscode.workspace.saveAll())) return;
  const order = {
    remedy,
    culprit: warnings.map(culpritOf)[0]?.name ?? remedy.package,
    names: warnings.map(({ code, type }) => code ?? type),
    proof:
      script.command === undefined
        ? undefined
        : [...flagsLikePanel(state), '--', ...script.command.split(' ')],
  };
  const summary = await runFix({ title: 'Find a Fix', args: ['--one-step'], folder: root, order }, context);
  if (summary.hasChanged) void followUp(warnings, state);
  const launch = warnings
    .flatMap(({ runs }) => runs.map(({ key }) => state.launches.ofRun(key)))
    .find(Boolean);
  void reportFix({ summary, folder: root, script: script.command, launch }, state, context);
}

/** The script need not raise the warning, so the next run of the launch that did has the last word. */
async function followUp(warnings: readonly Warning[], state: UiState): Promise<void> {
  const keys = warnings.flatMap(({ runs }) => runs.map(({ key }) => key));
  const earlier = new Set(state.store.view.runs.keys());
  const verdicts = await state.when('remedy', (view) => {
    const run = [...view.runs.keys()].find(
      (start) => !earlier.has(start) && !start.source && keys.includes(start.key),
    );
    const known = warnings.flatMap((warning) => {
      const verdict = run && verdictOn(warning, run, view);
      return verdict ? { warning, verdict } : [];
    });
    return known.length === warnings.length ? known : undefined;
  });
  for (const { verdict, warning } of verdicts) tell(verdict, warning);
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

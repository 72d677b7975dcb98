// Accept…: writes a warning's entry into the baseline.
import * as vscode from 'vscode';
import type { ProjectBaseline } from '../../baseline/projectBaseline';
import { partition } from '../../model/grouping';
import { causeOf, isAccepted, type Warning } from '../../model/warning';
import { plural } from '../../report/words/labels';
import { notificationText } from '../notifications';
import { accepting, projectBaselines } from '../onFirstUse';
import { fileKey } from '../places';
import { relativePath } from '../preferences';
import type { UiState } from '../state';
import { chosenWarnings, type Target } from './targets';

const TITLE = 'Accept';
const { showErrorMessage, showInformationMessage, showWarningMessage } = vscode.window;

const acceptable = ({ store }: UiState) =>
  store.view.warnings.filter((warning) => !isAccepted(warning) && projectBaselines().canBeCompared(warning));

export async function acceptWarnings(state: UiState, target: Target | undefined): Promise<void> {
  const { baselines } = state;
  const chosen = await chosenWarnings(target, acceptable(state), TITLE);
  if (chosen.length === 0) return;
  const reason = await vscode.window.showInputBox({
    title: `${TITLE} ${plural(chosen.length, 'warning')}`,
    prompt: 'Why is it accepted? The reason is written into the baseline, for whoever reads it next.',
    placeHolder: 'until the pool is replaced',
    ignoreFocusOut: true,
  });
  if (reason === undefined) return;

  for (const [, members] of partition(chosen, (warning) => baselines.of(warning)?.file ?? '')) {
    const project = baselines.of(members[0]);
    try {
      if (!project) throw new Error('it did not run in a folder of this workspace');
      await acceptInto(project, members, reason.trim() || undefined, state);
    } catch (error) {
      void showErrorMessage(notificationText(`Nothing was accepted, as ${causeOf(error)}.`));
    }
  }
}

async function acceptInto(
  project: ProjectBaseline,
  chosen: readonly Warning[],
  reason: string | undefined,
  state: UiState,
): Promise<void> {
  const { baselines } = state;
  const { file, root } = project;
  const document = vscode.workspace.textDocuments.find(({ uri }) => fileKey(uri.fsPath) === fileKey(file));
  if (document?.isDirty && !(await document.save())) throw new Error('the baseline has unsaved changes');

  baselines.read();
  const inProject = acceptable(state).filter((warning) => baselines.of(warning)?.file === file);
  const warnings = accepting().withTwins(chosen, inProject, root);
  if (warnings.length === 0) throw new Error('it is accepted already, or has no line in this workspace');
  const { copy, undo } = accepting().accept(warnings, reason, project);
  baselines.read();

  const name = relativePath(file);
  const kept = copy ? ` Not all of its text could be carried over, so that is in ${relativePath(copy)}.` : '';
  const text = notificationText(`Accepted ${plural(warnings.length, 'warning')} in ${name}.${kept}`);
  void showInformationMessage(text, 'Open Baseline', 'Undo').then(async (choice) => {
    if (choice === 'Open Baseline') await vscode.window.showTextDocument(vscode.Uri.file(file));
    if (choice !== 'Undo') return;
    if (undo()) baselines.read();
    else void showWarningMessage(notificationText(`${name} has changed since, so remove the entry by hand.`));
  });
}

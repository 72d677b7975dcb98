// Fix All: asks which script proves the result, shows the plan as a list to tick, and ends on the report.
import * as vscode from 'vscode';
import { plural } from '../../report/words/labels';
import type { OfferedStep } from '../../remedy/fix/messages';
import { pickText } from '../notifications';
import type { UiState } from '../state';
import { reportFix } from './fixReport';
import { flagsLikePanel, runFix, type FixRun } from './fixRun';
import { pickScript } from './scriptPick';
import { offerRestore } from './undoFix';

const TITLE = 'Fix All';

export async function fixAll(state: UiState, context: vscode.ExtensionContext): Promise<void> {
  if (offerRestore(state.stateFolder, context)) return;
  const script = await pickScript(
    TITLE,
    'Which script proves that the project works? It has to end by itself.',
  );
  // The fix reads and writes the files on disk.
  if (!script || !(await vscode.workspace.saveAll())) return;
  const { command, folder } = script;
  const run: FixRun = {
    title: TITLE,
    args: [
      '--fix',
      '--allow-breaking',
      '--from-editor',
      ...flagsLikePanel(state),
      '--',
      ...command.split(' '),
    ],
    folder,
    choose: (offer, token) => choose(offer, command, token),
  };
  const summary = await runFix(run, context);
  void reportFix({ summary, folder, script: command, launch: state.launches.last }, state, context);
}

/** Returns the indexes of the ticked steps. One that may break the program starts unticked. */
async function choose(
  offer: readonly OfferedStep[],
  command: string,
  token: vscode.CancellationToken,
): Promise<number[]> {
  const items = offer.map(({ title, isBreaking, warnings }, index) => ({
    index,
    label: pickText(title),
    description: isBreaking ? 'may break your program' : undefined,
    detail: pickText(warnings.join('; '), 1000),
    picked: !isBreaking,
  }));
  const options = {
    title: `${TITLE}: ${plural(offer.length, 'change')}`,
    placeHolder: `A ticked change is kept only if “${command}” still passes.`,
    canPickMany: true,
    ignoreFocusOut: true,
  } as const;
  return (await vscode.window.showQuickPick(items, options, token))?.map(({ index }) => index) ?? [];
}

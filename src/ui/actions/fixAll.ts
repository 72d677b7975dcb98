// Fix All: asks which script proves the result, shows the plan as a list to tick, and ends on the report.
import * as vscode from 'vscode';
import { isOn } from '../../capture/switches';
import { plural } from '../../model/labels';
import type { FixSummary, OfferedStep } from '../../remedy/fix/messages';
import { notificationText, pickText } from '../notifications';
import type { UiState } from '../state';
import { startFixProcess } from './fixProcess';
import { runAgain } from './runAgain';
import { pickScript, type Script } from './scriptPick';
import { offerRestore, undoFix } from './undoFix';

const TITLE = 'Fix All';
const NO_SUMMARY = {
  text: `${TITLE} did not finish. Its terminal has the cause.`,
  hasChanged: false,
  hasFailed: true,
};

export async function fixAll(state: UiState, context: vscode.ExtensionContext): Promise<void> {
  if (offerRestore(state.stateFolder, context)) return;
  const script = await pickScript(
    TITLE,
    'Which script proves that the project works? It has to end by itself.',
  );
  // The fix reads and writes the files on disk.
  if (!script || !(await vscode.workspace.saveAll())) return;
  const summary = await vscode.window.withProgress(
    { title: TITLE, location: vscode.ProgressLocation.Notification, cancellable: true },
    (progress, token) => runFix(script, state, context, progress, token),
  );
  void report(summary, script, state, context);
}

async function runFix(
  { command, folder }: Script,
  state: UiState,
  context: vscode.ExtensionContext,
  progress: vscode.Progress<{ message: string }>,
  token: vscode.CancellationToken,
): Promise<FixSummary> {
  let summary: FixSummary = NO_SUMMARY;
  const tell = (text: string) => progress.report({ message: notificationText(text) });
  const picking = new vscode.CancellationTokenSource();
  async function answer(offer: readonly OfferedStep[]): Promise<void> {
    tell('Choose the changes');
    fix.send({ chosen: await choose(offer, command, picking.token) });
  }

  tell(`Running ${command}`);
  const args = [
    '--fix',
    '--allow-breaking',
    '--from-editor',
    ...flagsLikePanel(state),
    '--',
    ...command.split(' '),
  ];
  const fix = startFixProcess(
    {
      title: TITLE,
      args,
      folder,
      onNews(news) {
        if ('progress' in news) tell(news.progress);
        else if ('offer' in news) void answer(news.offer);
        else summary = news.summary;
      },
    },
    context,
  );
  token.onCancellationRequested(() => fix.send('cancel'));
  await fix.ended.finally(() => picking.cancel());
  fix.show();
  return summary;
}

/** So that the fix sees the kinds of warning that the panel shows. */
function flagsLikePanel({ store }: UiState): string[] {
  const target = store.view.check?.target;
  if (target !== undefined) return ['--pending-deprecation', `--target=${target}`];
  return isOn('pendingDeprecations') ? ['--pending-deprecation'] : [];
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

async function report(
  { text, hasChanged, hasFailed }: FixSummary,
  { folder }: Script,
  { launches }: UiState,
  context: vscode.ExtensionContext,
): Promise<void> {
  const launch = launches.last;
  const actions = [
    { title: 'Undo', run: () => undoFix(folder, context) },
    // The panel shows the last run of the user's own, which was before the fix.
    ...(launch
      ? [{ title: launch.isRunning ? 'Stop and Run Again' : 'Run Again', run: () => runAgain(launch) }]
      : []),
  ];
  if (hasFailed) await vscode.window.showWarningMessage(notificationText(text));
  else
    await (
      await vscode.window.showInformationMessage(notificationText(text), ...(hasChanged ? actions : []))
    )?.run();
}

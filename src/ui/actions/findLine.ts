// Find Its Line: runs the command that printed a warning again, with capture.
import * as vscode from 'vscode';
import type { Launch } from '../../capture/launches';
import { isOn } from '../../capture/switches';
import { warningsLike } from '../../model/followUp';
import { oneLine } from '../../report/words/labels';
import type { Unplaced } from '../../model/unplaced';
import type { Warning } from '../../model/warning';
import { VIEW } from '../ids';
import { notificationText, pickText } from '../notifications';
import { rangeOf } from '../places';
import type { UiState } from '../state';
import { openUrl } from './docsCommands';
import { describeRerun, runAgain } from './runAgain';
import { keepCapturing, offerToKeepCapturing } from './terminalCapture';

export type Printed = Unplaced<vscode.Terminal>['printed'];

interface Choice extends vscode.QuickPickItem {
  run(): unknown;
}

export async function reveal(warning: Warning | undefined, preserveFocus: boolean): Promise<void> {
  const site = warning?.site;
  if (site)
    await vscode.window.showTextDocument(vscode.Uri.file(site.file), {
      selection: rangeOf(site),
      preserveFocus,
    });
  else if (warning && !preserveFocus) await vscode.commands.executeCommand(`${VIEW}.focus`);
}

/** The command is shown before it is run. */
export async function offerToFindLine(
  { printed, terminal }: Omit<Unplaced<vscode.Terminal>, 'command'>,
  state: UiState,
  memory: vscode.Memento,
): Promise<void> {
  const launch = await state.launches.thatPrinted(printed, terminal);
  const docs = state.preferences.docsOf({ ...printed, whose: 'unknown', chain: [] });

  async function findItsLine(): Promise<void> {
    void state
      .when('link', (view) => warningsLike(printed, view)[0])
      .then(async (warning) => {
        await reveal(warning, true);
        await offerToKeepCapturing(memory);
      });
    if (!launch) {
      state.launches.openCapturedTerminal(terminal);
      return;
    }
    const rerun = await runAgain(launch);
    void rerun?.differences.then((differences) => explainIfMissing(printed, launch, differences, state));
  }

  const choices: (Choice | false | undefined)[] = [
    {
      label: '$(search) Find Its Line',
      description: launch && pickText(launch.label, 1000),
      detail: launch
        ? `${describeRerun(launch)} with capture.`
        : 'Opens a terminal that captures warnings. Run your command again there.',
      run: findItsLine,
    },
    docs && { label: '$(book) Open Its Docs', description: pickText(docs.url), run: () => openUrl(docs.url) },
    !isOn('captureTerminals') && {
      label: '$(gear) Always Capture in Terminals',
      description: 'for those that you open from now on',
      run: keepCapturing,
    },
  ];
  const title = pickText(`${printed.code ?? printed.type}: ${printed.message}`, 80);
  const choice = await vscode.window.showQuickPick(
    choices.flatMap((each) => each || []),
    { title },
  );
  await choice?.run();
}

async function explainIfMissing(
  printed: Printed,
  launch: Launch,
  differences: readonly string[],
  state: UiState,
): Promise<void> {
  const { store, unplaced } = state;
  if (store.isLocating) await state.when('located', () => !store.isLocating || undefined);
  if (warningsLike(printed, store.view).length > 0) return;
  // A run much later should not open a file.
  void state.when('link', () => undefined);

  const subject = oneLine(printed.code ?? printed.type, 60);
  const command = `“${oneLine(launch.label, 100)}”`;
  const cause =
    differences.length > 0
      ? `What differed: ${differences.join('; ')}.`
      : 'Nothing that the editor can see differed, so it may depend on a cache, on timing or on input.';
  const message = unplaced.has(printed)
    ? `${subject} was printed again, but by a process that was not captured. ${command} may set NODE_OPTIONS itself.`
    : `${subject} did not come back when ${command} ran again. ${cause}`;
  void vscode.window.showWarningMessage(notificationText(message));
}

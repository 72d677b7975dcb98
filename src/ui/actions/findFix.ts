import * as vscode from 'vscode';
import { nameOf } from '../../model/labels';
import { causeOf, culpritOf, packageLabel, type Warning } from '../../model/warning';
import { askForRemedies, isInsidePackage, problemOf } from '../../remedy/ask';
import { commandOf } from '../../remedy/change/shell';
import { titleOf } from '../../remedy/labels';
import type { Remedy } from '../../remedy/types';
import type { CommandId } from '../ids';
import { notificationText, pickText } from '../notifications';
import type { UiState } from '../state';
import { carryOut } from './remedyTask';
import { chosenWarnings, type Target } from './targets';

const ICONS = {
  update: 'sync',
  upgrade: 'arrow-up',
  override: 'replace',
  patch: 'diff',
  none: 'circle-slash',
  unknown: 'question',
};

interface Item extends vscode.QuickPickItem {
  readonly remedy?: Remedy;
  readonly command?: CommandId;
}

export async function findFix(
  state: UiState,
  context: vscode.ExtensionContext,
  target: Target | undefined,
): Promise<void> {
  const candidates = state.store.view.warnings.filter(isInsidePackage);
  const [warning] = await chosenWarnings(target, candidates, 'Find a Fix');
  const culprit = warning && isInsidePackage(warning) ? culpritOf(warning) : undefined;
  if (!warning || !culprit) return;

  const subject = `${nameOf(warning)} in ${packageLabel(culprit)}`;
  const remedies = await search(warning, subject, state, context);
  if (!remedies) return;
  if (remedies.every(({ hasFailed }) => hasFailed)) {
    void vscode.window.showErrorMessage(
      notificationText(`Could not search for a fix. ${remedies[0]?.evidence}`),
    );
    return;
  }

  const item = await vscode.window.showQuickPick(itemsOf(remedies), {
    title: pickText(`Find a Fix for ${subject}`),
    placeHolder: 'Least change first. Choosing one runs its command.',
    ignoreFocusOut: true,
  });
  if (item?.command) await vscode.commands.executeCommand(item.command, { warning });
  else if (item?.remedy) await carryOut(item.remedy, warning, state);
}

/** Undefined if the user cancels it. */
function search(
  warning: Warning,
  subject: string,
  { store }: UiState,
  context: vscode.ExtensionContext,
): Thenable<readonly Remedy[] | undefined> {
  const title = notificationText(`Finding a fix for ${subject}`);
  return vscode.window.withProgress(
    { title, location: vscode.ProgressLocation.Notification, cancellable: true },
    async (progress, token) => {
      const cancellation = new AbortController();
      token.onCancellationRequested(() => cancellation.abort());
      const [remedies] = await askForRemedies([problemOf(warning, store.view.warnings)], {
        bundle: context.asAbsolutePath('dist/remedies.js'),
        draftFolder: vscode.Uri.joinPath(context.globalStorageUri, 'patches').fsPath,
        signal: cancellation.signal,
        onProgress: (text) => progress.report({ message: notificationText(text) }),
      }).catch((error: unknown) => {
        throw new Error(`Could not search for a fix: ${causeOf(error)}`);
      });
      return token.isCancellationRequested ? undefined : remedies;
    },
  );
}

function itemsOf(remedies: readonly Remedy[]): Item[] {
  const itemOf = (remedy: Remedy): Item => {
    const { kind, change, evidence, obstacle } = remedy;
    const command = change?.patch ? `writes ${change.patch.file}` : change && commandOf(change);
    return {
      remedy,
      label: `$(${obstacle ? 'warning' : ICONS[kind]}) ${pickText(titleOf(remedy))}`,
      description: command && pickText(command),
      detail: pickText(`${obstacle ?? ''} ${evidence}`, 1000),
    };
  };
  const usable = remedies.filter(({ obstacle }) => !obstacle);
  const unusable = remedies.filter(({ obstacle }) => obstacle);
  const lastResorts: Item[] = [
    { label: '$(copy) Copy a bug report for the package', command: 'nodeWarnings.copyAsMarkdown' },
    { label: '$(bell-slash) Mute…', command: 'nodeWarnings.mute' },
  ];
  const heading = { label: 'not for this project', kind: vscode.QuickPickItemKind.Separator };
  return [
    ...usable.map(itemOf),
    ...(usable.some(({ change }) => !change) ? lastResorts : []),
    ...(unusable.length > 0 ? [heading, ...unusable.map(itemOf)] : []),
  ];
}

import * as vscode from 'vscode';
import { whyNotSearch } from '../../report/words/history';
import { firstFew, nameOf, oneLine, wrapped } from '../../report/words/labels';
import { causeOf, culpritOf, packageLabel, type Warning } from '../../model/warning';
import { askForRemedies, isInsidePackage, problemOf } from '../../remedy/search/ask';
import { commandOf } from '../../remedy/managers/commandLine';
import { titleOf } from '../../remedy/search/labels';
import { forWholePackage, type PackageRemedy } from '../../remedy/search/merge';
import type { CommandId } from '../ids';
import { notificationText, pickText } from '../notifications';
import type { UiState } from '../state';
import { carryOut } from './carryOut';
import { chosenWarnings, type Target } from './targets';

const ICONS = {
  update: 'sync',
  upgrade: 'arrow-up',
  override: 'replace',
  patch: 'diff',
  none: 'circle-slash',
  unknown: 'question',
};

/** A quick pick cuts a longer detail off, so the rest of the evidence goes into rows of its own. */
const DETAIL_WIDTH = 85;

type Offer = PackageRemedy<Warning>;

const namesOf = (warnings: readonly Warning[]) => firstFew([...new Set(warnings.map(nameOf))], 3);

interface Item extends vscode.QuickPickItem {
  readonly offer?: Offer;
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
  const refusal = whyNotSearch(warning);
  if (refusal) {
    void vscode.window.showInformationMessage(notificationText(refusal));
    return;
  }

  const others = candidates.filter(
    (other) => other.id !== warning.id && culpritOf(other)?.folder === culprit.folder && !whyNotSearch(other),
  );
  const warnings = [warning, ...others];
  const subject = `${namesOf(warnings)} in ${packageLabel(culprit)}`;
  const remedies = await search(warnings, subject, state, context);
  if (!remedies) return;
  if (remedies.every(({ remedy }) => remedy.hasFailed)) {
    void vscode.window.showErrorMessage(
      notificationText(`Could not search for a fix. ${remedies[0]?.remedy.evidence}`),
    );
    return;
  }

  const item = await vscode.window.showQuickPick(itemsOf(remedies, warnings), {
    title: pickText(`Find a Fix for ${subject}`),
    placeHolder: 'Least change first. Choosing one makes that change, which can be undone.',
    ignoreFocusOut: true,
  });
  if (item?.command) await vscode.commands.executeCommand(item.command, { warning });
  else if (item?.offer) await carryOut(item.offer.remedy, item.offer.warnings, state, context);
}

/** Undefined if the user cancels it. */
function search(
  warnings: readonly Warning[],
  subject: string,
  { store }: UiState,
  context: vscode.ExtensionContext,
): Thenable<readonly Offer[] | undefined> {
  const title = notificationText(`Finding a fix for ${subject}`);
  return vscode.window.withProgress(
    { title, location: vscode.ProgressLocation.Notification, cancellable: true },
    async (progress, token) => {
      const cancellation = new AbortController();
      token.onCancellationRequested(() => cancellation.abort());
      const problems = warnings.map((warning) => problemOf(warning, store.view.warnings));
      const answers = await askForRemedies(problems, {
        bundle: context.asAbsolutePath('dist/remedies.js'),
        signal: cancellation.signal,
        onProgress: (text) => progress.report({ message: notificationText(text) }),
      }).catch((error: unknown) => {
        throw new Error(`Could not search for a fix: ${causeOf(error)}`);
      });
      if (token.isCancellationRequested) return undefined;
      return forWholePackage(new Map(warnings.map((warning, index) => [warning, answers[index] ?? []])));
    },
  );
}

function itemsOf(offers: readonly Offer[], all: readonly Warning[]): Item[] {
  const rowsOf = (offer: Offer): Item[] => {
    const { remedy, warnings } = offer;
    const reach = all.length > 1 ? `For ${namesOf(warnings)}.` : '';
    const { kind, change, evidence, obstacle } = remedy;
    const command = change?.patch ? `writes ${change.patch.file}` : change && commandOf(change);
    const [detail, ...moreLines] = wrapped(
      oneLine(`${reach} ${obstacle ? `Not for this project. ${obstacle}` : ''} ${evidence}`, 1000),
      DETAIL_WIDTH,
    ).map((line) => pickText(line));
    const label = `$(${obstacle ? 'warning' : ICONS[kind]}) ${pickText(titleOf(remedy))}`;
    return [
      { offer, label, description: command && pickText(command), detail },
      ...moreLines.map((description) => ({ offer, label: '', description })),
    ];
  };
  const usable = offers.filter(({ remedy }) => !remedy.obstacle);
  const unusable = offers.filter(({ remedy }) => remedy.obstacle);
  const lastResorts: Item[] = [
    { label: '$(copy) Copy a bug report for the package', command: 'nodeWarnings.copyAsMarkdown' },
    { label: '$(bell-slash) Mute…', command: 'nodeWarnings.mute' },
  ];
  // A label would take room from the evidence beside it.
  const separator = { label: '', kind: vscode.QuickPickItemKind.Separator };
  return [
    ...usable.flatMap(rowsOf),
    ...(usable.some(({ remedy }) => !remedy.change) ? lastResorts : []),
    ...(unusable.length > 0 ? [separator, ...unusable.flatMap(rowsOf)] : []),
  ];
}

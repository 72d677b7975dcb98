import * as vscode from 'vscode';
import { GROUPINGS, type Grouping } from '../../model/grouping';
import { unplacedId } from '../../model/unplaced';
import type { CommandId } from '../ids';
import { exporting } from '../onFirstUse';
import type { Tree } from '../panel/tree';
import type { UiState } from '../state';
import { acceptWarnings } from './accept';
import { openDocs, openRecipe } from './docsCommands';
import { findFix } from './findFix';
import { offerToFindLine } from './findLine';
import { fixAll } from './fixAll';
import { mute, unmute } from './muteCommands';
import { checkForNextNode } from './nextNode';
import { openReport } from './openReport';
import type { Target } from './targets';
import { undoLastFix } from './undoFix';

const GROUPING_LABELS: Record<Grouping, string> = { type: 'Type and code', file: 'File', package: 'Package' };

async function groupBy(tree: Tree, given: unknown): Promise<void> {
  const items = GROUPINGS.map((grouping) => ({
    grouping,
    label: GROUPING_LABELS[grouping],
    description: grouping === tree.grouping ? 'current' : undefined,
  }));
  const item =
    items.find(({ grouping }) => grouping === given) ??
    (await vscode.window.showQuickPick(items, { title: 'Group By' }));
  if (item) await tree.groupBy(item.grouping);
}

export function registerCommands(
  state: UiState,
  tree: Tree,
  log: vscode.OutputChannel,
  context: vscode.ExtensionContext,
): vscode.Disposable {
  const { store } = state;
  const { version } = context.extension.packageJSON as { version: string };
  const pauseOn = (on: boolean) => (target?: Target) => {
    const kinds = target?.absorbed?.flatMap(({ kind }) => kind ?? []) ?? [];
    if (kinds.length === 0)
      void vscode.window.showInformationMessage('The tree was being redrawn. Choose the row again.');
    // A row that stands for a type and its only code pauses on the code.
    for (const kind of on ? kinds.slice(-1) : kinds) store.pauses.set(kind, on);
  };
  const findLine = (target?: Target) => {
    const named = state.unplaced.shown.find(({ printed }) => unplacedId(printed) === target?.unplacedId);
    const unplaced = target?.unplaced ?? named;
    return unplaced && offerToFindLine(unplaced, state, context.globalState);
  };
  const commands: Record<CommandId, (target?: Target) => unknown> = {
    'nodeWarnings.accept': (target) => acceptWarnings(state, target),
    'nodeWarnings.checkNextNode': (major) => checkForNextNode(state, major, context),
    'nodeWarnings.clear': () => state.clear(),
    'nodeWarnings.copyAsMarkdown': (target) => exporting().copyAsMarkdown(state, target),
    'nodeWarnings.export': (file) => exporting().exportSarif(state, version, file),
    'nodeWarnings.findFix': (target) => findFix(state, context, target),
    'nodeWarnings.findLine': findLine,
    'nodeWarnings.fixAll': () => fixAll(state, context),
    'nodeWarnings.groupBy': (grouping) => groupBy(tree, grouping),
    'nodeWarnings.mute': (target) => mute(state, target),
    'nodeWarnings.openDocs': (target) => openDocs(state, target),
    'nodeWarnings.openRecipe': openRecipe,
    'nodeWarnings.openReport': (file) => openReport(state, file),
    'nodeWarnings.pauseOnAll': () => store.pauses.setAll(true),
    'nodeWarnings.pauseOnKind': pauseOn(true),
    'nodeWarnings.showLog': () => log.show(),
    'nodeWarnings.stopPausing': () => store.pauses.setAll(false),
    'nodeWarnings.stopPausingOnKind': pauseOn(false),
    'nodeWarnings.undoFix': () => undoLastFix(state.stateFolder, context),
    'nodeWarnings.unmute': (target) => unmute(state, target),
  };
  return vscode.Disposable.from(
    ...Object.entries(commands).map(([id, run]) => vscode.commands.registerCommand(id, run)),
  );
}

import * as vscode from 'vscode';
import type { Group } from '../../model/grouping';
import type { Unplaced } from '../../model/unplaced';
import type { Warning } from '../../model/warning';
import { pickText } from '../notifications';
import { relativePath } from '../preferences';

/** What a command is run on: a row of the tree, or a lightbulb's warning. The palette passes nothing. */
export interface Target {
  readonly group?: Group;
  readonly warning?: Warning;
  /** The warnings of a lightbulb's line, where it has several. */
  readonly choices?: readonly Warning[];
  readonly unplaced?: Unplaced<vscode.Terminal>;
  /** What Enter on such a row gives in its place. */
  readonly unplacedId?: string;
  /** The groups that a row stands for, outermost first. */
  readonly absorbed?: readonly Group[];
}

export const warningsOf = (target: Target | undefined): readonly Warning[] | undefined =>
  target?.group?.warnings ?? (target?.warning && [target.warning]);

/** The target's warnings or, with no target, one that the user picks. */
export async function chosenWarnings(
  target: Target | undefined,
  candidates: readonly Warning[],
  title: string,
): Promise<readonly Warning[]> {
  const given = warningsOf(target);
  if (given) return given;
  if (candidates.length === 0) {
    void vscode.window.showInformationMessage(`${title}: there are no warnings to choose from.`);
    return [];
  }
  const items = (target?.choices ?? candidates).map((warning) => ({
    label: pickText(`${warning.code ?? warning.type} ${warning.message}`),
    description: warning.site && pickText(`${relativePath(warning.site.file)}:${warning.site.line}`),
    warning,
  }));
  const picked = await vscode.window.showQuickPick(items, { title, matchOnDescription: true });
  return picked ? [picked.warning] : [];
}

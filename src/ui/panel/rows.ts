import * as path from 'node:path';
import * as vscode from 'vscode';
import { recipeUrl } from '../../guidance/recipes';
import { isApart, withOnlySubgroups, type Group } from '../../model/grouping';
import { allHolders } from '../../report/words/leaks';
import { longCount, numberText, oneLine, plural, totalOf, removalLabel } from '../../report/words/labels';
import { removedIn } from '../../model/removal';
import { actionOf, headingOf, remarksOn, sentenceOf } from '../../report/words/sentences';
import { acceptedLabel, countsAsNew, historyLabels } from '../../report/words/history';
import { unplacedId, type Unplaced } from '../../model/unplaced';
import { firstLine, isAccepted, packageLabel, type SourceFrame, type Warning } from '../../model/warning';
import { isInsidePackage } from '../../remedy/search/ask';
import type { CommandId } from '../ids';
import { canOpen, revealCommand } from '../places';
import { relativePath } from '../preferences';
import type { UiState } from '../state';
import { holderItem, type HolderRow } from './holderRows';

const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;

/** Opening larger groups by default would bury the others. */
const OPEN_UP_TO = 50;

const FIND_LINE: CommandId = 'nodeWarnings.findLine';

interface Grouped {
  /** The groups that the row stands for, outermost first. A warning that is not alone in its group has none. */
  readonly absorbed: readonly Group[];
  readonly muted: boolean;
}

interface GroupRow extends Grouped {
  readonly group: Group;
}

interface WarningRow extends Grouped {
  readonly warning: Warning;
  readonly within: Group;
}

interface UnplacedRow {
  readonly unplaced: Unplaced<vscode.Terminal>;
}

export type Row =
  GroupRow | WarningRow | UnplacedRow | HolderRow | { readonly frame: SourceFrame; readonly id: string };

/** A level that would have one row is folded into the row above it. */
export function rowOf(outer: Group, muted: boolean): Row {
  const absorbed = withOnlySubgroups(outer);
  const group = absorbed.at(-1) ?? outer;
  const [warning, another] = group.warnings;
  const common = { absorbed, muted };
  return warning && !another && !group.groups ? { ...common, warning, within: group } : { ...common, group };
}

const ICONS = {
  type: 'warning',
  file: 'file',
  package: 'package',
  muted: 'bell-slash',
  accepted: 'check',
  breaks: 'flame',
  code: 'tag',
  message: 'comment',
};

const isPausing = ({ absorbed }: Grouped, { store }: UiState) =>
  absorbed.some(({ kind }) => kind && store.pauses.has(kind));

function menuFlags(row: Grouped, warnings: readonly Warning[], state: UiState): string {
  const { muted, absorbed } = row;
  const hasKind = absorbed.some(({ kind }) => kind);
  return flags(
    muted ? 'muted' : 'mutable',
    !muted && !warnings.every(isAccepted) && 'acceptable',
    !muted && hasKind && (isPausing(row, state) ? 'pausing' : 'pausable'),
  );
}

function groupItem(row: GroupRow, state: UiState): vscode.TreeItem {
  const { group, absorbed } = row;
  const { by, warnings, groups } = group;
  const first = groups ? undefined : warnings[0];
  const label = [headingOf(absorbed, relativePath), first && removalLabel(first)].filter(Boolean).join(', ');
  const isOpen = !isApart(group) && (groups ?? warnings).length <= OPEN_UP_TO;
  const item = new vscode.TreeItem(label, isOpen ? Expanded : Collapsed);
  const pauses = isPausing(row, state);

  item.description = `(${numberText(warnings.length)})`;
  item.iconPath = new vscode.ThemeIcon(pauses ? 'debug-pause' : ICONS[absorbed[0]?.by ?? by]);
  item.contextValue = flags(
    'group',
    by !== 'accepted' && menuFlags(row, warnings, state),
    first && state.preferences.docsOf(first) && 'docs',
  );
  item.accessibilityInformation = {
    label: `${label}, ${plural(warnings.length, 'warning')}${pauses ? ', pauses the debugger' : ''}`,
  };
  return item;
}

/** Repeats change it, so it is made when it is asked for. */
export const groupTooltip = ({ warnings }: Group): string =>
  `${plural(warnings.length, 'warning')}, raised ${longCount(totalOf(warnings))}`;

function unplacedItem(row: UnplacedRow): vscode.TreeItem {
  const { printed, command } = row.unplaced;
  const label = oneLine(`${printed.code ?? printed.type}: ${firstLine(printed.message)}`, 75);
  const item = new vscode.TreeItem(label, None);
  item.description = `not yet placed · printed by ${oneLine(command, 60)}`;
  item.tooltip =
    'It was printed in a terminal that is not captured. Find Its Line runs the command again with capture.';
  item.iconPath = new vscode.ThemeIcon('terminal');
  item.contextValue = 'unplaced';
  // The arguments are compared as JSON, which a terminal cannot be, so the row is named by its id.
  item.command = {
    command: FIND_LINE,
    title: 'Find Its Line',
    arguments: [{ unplacedId: unplacedId(printed) }],
  };
  item.accessibilityInformation = { label: `${label}, ${item.description}. Press Enter to find its line.` };
  return item;
}

function iconOf(row: WarningRow, state: UiState): vscode.ThemeIcon {
  const { warning, absorbed } = row;
  if (isPausing(row, state)) return new vscode.ThemeIcon('debug-pause');
  if (isAccepted(warning)) return new vscode.ThemeIcon('check');
  if (removedIn(warning)) return new vscode.ThemeIcon('flame', new vscode.ThemeColor('list.errorForeground'));
  if (countsAsNew(warning))
    return new vscode.ThemeIcon('circle-filled', new vscode.ThemeColor('list.warningForeground'));
  if (absorbed[0]) return new vscode.ThemeIcon(ICONS[absorbed[0].by]);
  return new vscode.ThemeIcon(warning.site ? 'location' : 'question');
}

function warningItem(row: WarningRow, state: UiState): vscode.TreeItem {
  const { warning, within, absorbed } = row;
  const { site, frames, message } = warning;
  const label = sentenceOf(warning, absorbed, relativePath);
  const item = new vscode.TreeItem(label, frames.length > 0 ? Collapsed : None);
  const differs =
    message !== within.warnings[0]?.message ||
    within.warnings.some((other, index) => index < OPEN_UP_TO && other.message !== message);

  item.description = remarksOn(warning, differs ? firstLine(message) : undefined);
  item.iconPath = iconOf(row, state);
  item.command = site && revealCommand(site);
  item.contextValue = flags(
    'warning',
    menuFlags(row, [warning], state),
    state.preferences.docsOf(warning) && 'docs',
    isInsidePackage(warning) && 'fixable',
    recipeUrl(warning.code) && 'recipe',
  );
  const spoken = [
    label,
    oneLine(`${warning.type}: ${firstLine(message)}`),
    `raised ${longCount(warning)}`,
    countsAsNew(warning) && 'new',
    acceptedLabel(warning),
    ...historyLabels(warning),
    isPausing(row, state) && 'pauses the debugger',
    actionOf(warning),
  ];
  item.accessibilityInformation = { label: oneLine(spoken.filter(Boolean).join(', '), 1500) };
  return item;
}

function frameItem(frame: SourceFrame): vscode.TreeItem {
  const { kind, file, line, name, package: owner } = frame;
  const label = oneLine(`${frame.async ? 'async ' : ''}${name ?? '(anonymous)'}`);
  const shown = owner
    ? `${packageLabel(owner)} ${path.basename(file)}`
    : kind === 'user'
      ? relativePath(file)
      : file;
  const item = new vscode.TreeItem(label, None);
  item.description = oneLine(`${shown}:${line}`);
  item.tooltip = oneLine(`${file}:${line}:${frame.column}`, 1000);
  item.iconPath = new vscode.ThemeIcon(kind === 'user' ? 'debug-stackframe' : owner ? 'package' : 'gear');
  item.command = canOpen(frame) ? revealCommand(frame) : undefined;
  item.accessibilityInformation = { label: `Stack frame ${label}, ${item.description}` };
  return item;
}

export function idOf(row: Row): string {
  if ('frame' in row || 'holder' in row) return row.id;
  if ('unplaced' in row) return `unplaced\n${unplacedId(row.unplaced.printed)}`;
  // A row that gives way to a group is another row.
  const outermost = row.absorbed[0]?.by ?? '';
  return 'group' in row
    ? `${row.group.id}\n${outermost}`
    : `${row.within.id}\n${outermost}\n${row.warning.id}`;
}

export function itemOf(row: Row, state: UiState): vscode.TreeItem {
  const withId = (item: vscode.TreeItem) => Object.assign(item, { id: idOf(row) });
  if ('frame' in row) return withId(frameItem(row.frame));
  if ('holder' in row) return withId(holderItem(row.holder));
  if ('unplaced' in row) return withId(unplacedItem(row));
  return withId('group' in row ? groupItem(row, state) : warningItem(row, state));
}

export function rowsBelow(row: Row): Row[] {
  if ('frame' in row || 'holder' in row || 'unplaced' in row) return [];
  if ('warning' in row) {
    const { story = [], frames } = row.warning;
    const lines = [...story.map((line) => ({ ...line, name: line.label })), ...frames];
    return [
      ...allHolders(row.warning).map((holder, i) => ({ holder, id: `${idOf(row)}\nholder ${i}` })),
      ...lines.map((frame, i) => ({ frame, id: `${idOf(row)}\n${i}` })),
    ];
  }
  const { group: within, muted } = row;
  return (
    within.groups?.map((group) => rowOf(group, muted)) ??
    within.warnings.map((warning) => ({ warning, within, muted, absorbed: [] }))
  );
}

const flags = (...words: unknown[]) => words.filter((word) => typeof word === 'string').join(' ');

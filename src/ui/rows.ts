import * as path from 'node:path';
import * as vscode from 'vscode';
import { deprecationOf } from '../guidance/catalogue';
import type { Group } from '../model/grouping';
import { longCount, oneLine, plural, shortCount, totalOf, variantsLabel } from '../model/labels';
import { chainLabel, firstLine, packageLabel, type SourceFrame, type Warning } from '../model/warning';
import { canOpen, revealCommand } from './places';
import { relativePath } from './preferences';
import type { UiState } from './state';

const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;

/** Opening larger groups by default would bury the others. */
const OPEN_UP_TO = 50;

export type Row =
  | { readonly group: Group; readonly muted: boolean }
  | { readonly warning: Warning; readonly within: Group; readonly muted: boolean }
  | { readonly frame: SourceFrame; readonly id: string };

function groupLabel({ by, name, warnings: [first] }: Group): string {
  if (by === 'file') return name ? relativePath(name) : 'No location';
  if (by === 'package') return name || 'No package';
  if (by === 'code') return `${name} ${deprecationOf(name)?.subject ?? firstLine(first?.message ?? '')}`;
  return name || '(no message)';
}

const ICONS = {
  type: 'warning',
  file: 'file',
  package: 'package',
  muted: 'bell-slash',
  code: 'tag',
  message: 'comment',
};

function groupItem(group: Group, muted: boolean, { store, preferences }: UiState): vscode.TreeItem {
  const { by, warnings, kind } = group;
  const total = totalOf(warnings);
  const label = oneLine(groupLabel(group));
  const isOpen = by !== 'muted' && (group.groups ?? warnings).length <= OPEN_UP_TO;
  const item = new vscode.TreeItem(label, isOpen ? Expanded : Collapsed);
  const pauses = kind && store.pauses.has(kind);
  const icon = pauses ? 'debug-pause' : ICONS[by];
  const hasDocs = !group.groups && warnings[0] && preferences.docsOf(warnings[0]);

  item.description = `(${shortCount(total)})`;
  item.tooltip = `${label}\n${plural(warnings.length, 'warning')}, raised ${longCount(total)}`;
  item.iconPath = new vscode.ThemeIcon(icon);
  item.contextValue = flags(
    'group',
    muted ? 'muted' : 'mutable',
    hasDocs && 'docs',
    !muted && kind && (pauses ? 'pausing' : 'pausable'),
  );
  item.accessibilityInformation = {
    label: `${label}, raised ${longCount(total)}${pauses ? ', pauses the debugger' : ''}`,
  };
  return item;
}

function warningItem(
  warning: Warning,
  within: Group,
  muted: boolean,
  { preferences }: UiState,
): vscode.TreeItem {
  const { site, frames, chain, count, atLeast, isNew, message } = warning;
  const label = site ? oneLine(`${relativePath(site.file)}:${site.line}`) : 'No location';
  const item = new vscode.TreeItem(label, frames.length > 0 ? Collapsed : None);
  const via = chain.length > 0 && `via ${chainLabel(chain)}`;
  const differs =
    message !== within.warnings[0]?.message ||
    within.warnings.some((w, i) => i < OPEN_UP_TO && w.message !== message);

  item.description = oneLine(
    flags(
      isNew && 'new',
      (count > 1 || atLeast) && `×${shortCount(warning)}`,
      warning.variants && `in ${variantsLabel(warning, 5)}`,
      via,
      differs && firstLine(message),
    ),
  );
  item.iconPath = isNew
    ? new vscode.ThemeIcon('circle-filled', new vscode.ThemeColor('list.warningForeground'))
    : new vscode.ThemeIcon(site ? 'location' : 'question');
  item.command = site && revealCommand(site);
  item.contextValue = flags('warning', muted ? 'muted' : 'mutable', preferences.docsOf(warning) && 'docs');
  const spoken = [
    label,
    isNew && 'new',
    `${warning.type}: ${firstLine(message)}`,
    `raised ${longCount(warning)}`,
    via,
  ];
  item.accessibilityInformation = { label: oneLine(spoken.filter(Boolean).join(', '), 500) };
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
  if ('group' in row) return row.group.id;
  return 'warning' in row ? `${row.within.id}\n${row.warning.id}` : row.id;
}

export function itemOf(row: Row, state: UiState): vscode.TreeItem {
  const withId = (item: vscode.TreeItem) => Object.assign(item, { id: idOf(row) });
  if ('group' in row) return withId(groupItem(row.group, row.muted, state));
  return withId(
    'warning' in row ? warningItem(row.warning, row.within, row.muted, state) : frameItem(row.frame),
  );
}

export function rowsBelow(row: Row): Row[] {
  if ('frame' in row) return [];
  if ('warning' in row) return row.warning.frames.map((frame, i) => ({ frame, id: `${idOf(row)}\n${i}` }));
  const { group: within, muted } = row;
  return (
    within.groups?.map((group) => ({ group, muted })) ??
    within.warnings.map((warning) => ({ warning, within, muted }))
  );
}

const flags = (...words: unknown[]) => words.filter((word) => typeof word === 'string').join(' ');

import * as vscode from 'vscode';
import { oneLine } from '../../report/words/labels';
import { holderLabel, placeLabel, type Holder } from '../../report/words/leaks';
import { canOpen, revealCommand } from '../places';
import { relativePath } from '../preferences';

export interface HolderRow {
  readonly holder: Holder;
  readonly id: string;
}

export function holderItem(holder: Holder): vscode.TreeItem {
  const label = oneLine(holderLabel(holder, (place) => placeLabel(place, relativePath)));
  const place = holder.places.find(canOpen);
  const item = new vscode.TreeItem(label, vscode.TreeItemCollapsibleState.None);
  item.tooltip = place && oneLine(`${place.file}:${place.line}:${place.column}`, 1000);
  item.iconPath = new vscode.ThemeIcon('symbol-event');
  item.command = place && revealCommand(place);
  item.accessibilityInformation = { label: `Listeners: ${label}` };
  return item;
}

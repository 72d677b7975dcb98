import * as vscode from 'vscode';
import { countLabel } from '../../report/words/labels';
import { VIEW } from '../ids';

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    'nodeWarnings.count',
    vscode.StatusBarAlignment.Left,
    40,
  );

  constructor() {
    this.item.name = 'Node Warnings';
    this.item.tooltip = 'Show Node Warnings';
    this.item.command = `${VIEW}.focus`;
  }

  show(placed: number, unplaced: number): void {
    if (placed + unplaced === 0) {
      this.item.hide();
      return;
    }
    const label = countLabel(placed, unplaced);
    this.item.text = `$(warning) ${label}`;
    this.item.accessibilityInformation = { label, role: 'button' };
    this.item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}

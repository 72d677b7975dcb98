import * as vscode from 'vscode';
import { isAccepted, type Warning } from '../../model/warning';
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

  show(warnings: readonly Warning[], unplaced: number): void {
    if (warnings.length + unplaced === 0) {
      this.item.hide();
      return;
    }
    const label = countLabel(warnings, unplaced);
    const isAllAccepted = unplaced === 0 && warnings.every(isAccepted);
    this.item.text = `$(${isAllAccepted ? 'check' : 'warning'}) ${label}`;
    this.item.accessibilityInformation = { label, role: 'button' };
    this.item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}

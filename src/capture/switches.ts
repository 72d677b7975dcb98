import * as vscode from 'vscode';

const DEFAULTS = { enabled: true, captureTerminals: false, pendingDeprecations: false, everyCallSite: true };

export function isOn(setting: keyof typeof DEFAULTS): boolean {
  return vscode.workspace.getConfiguration('nodeWarnings').get(setting, DEFAULTS[setting]);
}

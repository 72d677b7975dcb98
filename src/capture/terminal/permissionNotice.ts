import * as vscode from 'vscode';
import { refusesPreload } from '../../protocol/nodeOptions';
import { onCommandEnd } from './shellEvents';

const MESSAGE =
  'If Node refused to read node-warnings-agent, Node Warnings is the cause: it preloads that file in this ' +
  'terminal, and the permission model of Node 20 does not allow for preloads. Unset NODE_OPTIONS for the ' +
  'command, or use a newer Node.';

/** Such a command dies before the agent runs, so only the editor can explain it. */
export function explainRefusedPreloads(isCapturing: () => boolean): vscode.Disposable {
  return onCommandEnd(({ exitCode, execution }) => {
    const mayBeOurs = exitCode === 1 && isCapturing() && refusesPreload(execution.commandLine.value);
    if (mayBeOurs) void vscode.window.showWarningMessage(MESSAGE);
  });
}

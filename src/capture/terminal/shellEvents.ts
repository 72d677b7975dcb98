import * as vscode from 'vscode';

export interface ShellExecution {
  readonly commandLine: { readonly value: string; readonly confidence: number; readonly isTrusted: boolean };
  readonly cwd?: vscode.Uri;
  read(): AsyncIterable<string>;
}

interface Started {
  readonly terminal: vscode.Terminal;
  readonly execution: ShellExecution;
}

interface ShellEvents {
  readonly onDidStartTerminalShellExecution?: vscode.Event<Started>;
  readonly onDidEndTerminalShellExecution?: vscode.Event<Started & { readonly exitCode: number | undefined }>;
}

interface ShellIntegration {
  readonly cwd?: vscode.Uri;
  executeCommand(line: string): unknown;
}

export const shellIntegrationOf = (terminal: vscode.Terminal): ShellIntegration | undefined =>
  (terminal as { shellIntegration?: ShellIntegration }).shellIntegration;

const never = () => vscode.Disposable.from();

/** These came with VS Code 1.93, and need a terminal with shell integration. */
export const onCommandStart: NonNullable<ShellEvents['onDidStartTerminalShellExecution']> =
  (vscode.window as ShellEvents).onDidStartTerminalShellExecution ?? never;
export const onCommandEnd: NonNullable<ShellEvents['onDidEndTerminalShellExecution']> =
  (vscode.window as ShellEvents).onDidEndTerminalShellExecution ?? never;

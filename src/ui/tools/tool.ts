import type * as vscode from 'vscode';
import type { UiState } from '../state';

/** What a model has sent. The editor does not hold it to the tool's schema. */
export type Input = Readonly<Partial<Record<string, unknown>>>;

export interface ToolHost {
  readonly state: UiState;
  readonly context: vscode.ExtensionContext;
}

export interface Tool {
  /** What the editor shows while the tool works, and what it asks the user first. */
  prepare(input: Input): Prepared | Promise<Prepared>;
  /** An error that it throws tells the model what to do instead. */
  answer(input: Input, host: ToolHost, token: vscode.CancellationToken): object | Promise<object>;
}

interface Prepared {
  readonly invocationMessage: string;
  readonly confirmationMessages?: { readonly title: string; readonly message: vscode.MarkdownString };
}

export function textIn(input: Input, field: string): string | undefined {
  const value = input[field] ?? '';
  if (typeof value !== 'string') throw new Error(`"${field}" must be a string.`);
  return value || undefined;
}

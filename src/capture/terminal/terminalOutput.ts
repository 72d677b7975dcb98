import type * as vscode from 'vscode';
import { onCommandStart } from './shellEvents';

export type Reader = (chunk: string) => void;

/** Gives the output of each command in a terminal to a reader, if `newReader` has one. */
export function readTerminals(newReader: () => Reader | undefined): vscode.Disposable {
  return onCommandStart(async ({ execution }) => {
    const read = newReader();
    if (read) for await (const chunk of execution.read()) read(chunk);
  });
}

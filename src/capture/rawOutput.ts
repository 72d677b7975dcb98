// Node writes one warning straight to stderr, where js-debug's console does not look. These are the other
// ways to what a program writes. Neither touches the program.
import type { ChildProcess } from 'node:child_process';
import * as channels from 'node:diagnostics_channel';
import type * as vscode from 'vscode';
import { onCommandStart } from './shellEvents';

export type Reader = (chunk: string) => void;

/**
 * js-debug starts a launch as a child of this extension host, and throws its stderr away. Node announces
 * each child, so the one that a debug session turns out to be for can be listened to.
 */
export class HostChildren {
  private readonly children = new Set<ChildProcess>();

  constructor() {
    // The Node of VS Code 1.74 has neither this function nor the announcements.
    (channels as Partial<typeof channels>).subscribe?.('child_process', this.announced);
  }

  readStderr(pid: number, read: Reader): void {
    const child = [...this.children].find((each) => each.pid === pid);
    child?.stderr?.on('data', (chunk: Buffer | string) => read(chunk.toString()));
  }

  dispose(): void {
    (channels as Partial<typeof channels>).unsubscribe?.('child_process', this.announced);
  }

  private readonly announced = (message: unknown): void => {
    // A listener for `exit` would be one more change to another extension's object.
    for (const child of this.children)
      if (child.exitCode !== null || child.signalCode !== null || !child.pid) this.children.delete(child);
    this.children.add((message as { process: ChildProcess }).process);
  };
}

/** Gives the output of each command in a terminal to a reader, if `newReader` has one. */
export function readTerminals(newReader: () => Reader | undefined): vscode.Disposable {
  return onCommandStart(async ({ execution }) => {
    const read = newReader();
    if (read) for await (const chunk of execution.read()) read(chunk);
  });
}

// Node writes one warning straight to stderr, and test runners write their errors so, where js-debug's console
// does not look. This is another way to what a launch writes, which does not touch the program.
import type { ChildProcess } from 'node:child_process';
import * as channels from 'node:diagnostics_channel';
import type { Reader } from '../terminal/terminalOutput';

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

  find(pid: number | undefined): ChildProcess | undefined {
    return pid === undefined ? undefined : [...this.children].find((each) => each.pid === pid);
  }

  read(pid: number, stream: 'stdout' | 'stderr', read: Reader): void {
    this.find(pid)?.[stream]?.on('data', (chunk: Buffer | string) => read(chunk.toString()));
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

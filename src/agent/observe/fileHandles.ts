import type { FileHandle } from 'node:fs/promises';
import type { Frame } from '../../protocol/frames';
import type { WarningText } from '../../protocol/records';
import { builtin } from '../preload/builtins';
import { withoutAgent } from '../preload/errors';
import { withOwnFrame, type OnCall } from './argumentTaps';
import { callSites, framesOf } from './callSites';
import type { Guard } from './guard';
import { replaceFunction } from './properties';

const OPEN_DEPTH = 30;

/** From Node 25 a leaked FileHandle is an error, not a warning. */
const warnsOfLeaks = parseInt(process.versions.node, 10) < 25;

/** Remembers where each FileHandle was opened: the warning about a leaked one has no stack at all. */
export class FileHandles {
  private readonly openedAt = new Map<number, readonly Frame[]>();

  private unwrap: (() => void) | undefined;

  /** Only under a debugger: loading `fs/promises` is too dear for every start-up. */
  install(guard: Guard): void {
    if (!warnsOfLeaks || this.unwrap) return;
    let frames: readonly Frame[] | undefined;
    const noteCaller: OnCall = (_, hook) => (frames = guard(() => framesOf(callSites(hook, OPEN_DEPTH))));
    const noteHandle = (opening: unknown) => {
      const opener = frames ?? [];
      return Promise.resolve(opening as Promise<FileHandle>).then(
        (handle) => {
          guard(() => this.openedAt.set(handle.fd, opener));
          return handle;
        },
        (error: unknown) => {
          throw withoutAgent(error, Error.stackTraceLimit);
        },
      );
    };
    this.unwrap = replaceFunction(builtin('fs').promises, 'open', (open) =>
      withOwnFrame(open, noteCaller, noteHandle),
    );
  }

  remove(): void {
    this.unwrap?.();
    this.unwrap = undefined;
  }

  openingOf({ message }: WarningText): readonly Frame[] | undefined {
    const descriptor = /^Closing file descriptor (\d+)/.exec(message)?.[1];
    return descriptor === undefined ? undefined : this.openedAt.get(Number(descriptor));
  }
}

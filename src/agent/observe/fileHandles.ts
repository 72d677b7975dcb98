import type { FileHandle } from 'node:fs/promises';
import type { Frame } from '../../protocol/frames';
import type { WarningText } from '../../protocol/records';
import { apply, builtin } from '../preload/builtins';
import { callSites, framesOf } from './callSites';
import type { Guard } from './guard';
import { withoutAgent } from '../preload/errors';

const OPEN_DEPTH = 30;

/** From Node 25 a leaked FileHandle is an error, not a warning. */
const warnsOfLeaks = parseInt(process.versions.node, 10) < 25;

/** Remembers where each FileHandle was opened: the warning about a leaked one has no stack at all. */
export class FileHandles {
  private readonly openedAt = new Map<number, readonly Frame[]>();
  private lastLeak: readonly Frame[] | undefined;

  private unwrap: (() => void) | undefined;

  /** Only under a debugger: loading `fs/promises` is too dear for every start-up. */
  install(guard: Guard): void {
    if (!warnsOfLeaks || this.unwrap) return;
    const { promises } = builtin('fs');
    const original = promises.open;
    const { openedAt } = this;

    function open(this: unknown, ...args: unknown[]): Promise<FileHandle> {
      const frames = guard(() => framesOf(callSites(open, OPEN_DEPTH)));
      return Promise.resolve(apply(original, this, args) as Promise<FileHandle>).then(
        (handle) => {
          guard(() => openedAt.set(handle.fd, frames ?? []));
          return handle;
        },
        (error: unknown) => {
          throw withoutAgent(error);
        },
      );
    }
    Object.defineProperties(open, { name: { value: original.name }, length: { value: original.length } });
    Reflect.set(promises, 'open', open);
    this.unwrap = () => {
      if (promises.open === open) Reflect.set(promises, 'open', original);
    };
  }

  remove(): void {
    this.unwrap?.();
    this.unwrap = undefined;
  }

  /** Node names the descriptor in one warning, and the first time follows it with DEP0137. */
  openingOf({ code, message }: WarningText): readonly Frame[] | undefined {
    if (code === 'DEP0137') return this.lastLeak;
    if (!message.startsWith('Closing file descriptor ')) return undefined;
    return (this.lastLeak = this.openedAt.get(Number(/\d+/.exec(message)?.[0])));
  }
}

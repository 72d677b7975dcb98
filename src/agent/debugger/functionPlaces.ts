import type { Debugger } from 'node:inspector';
import type { Frame } from '../../protocol/frames';
import { clip } from '../../protocol/messages';
import { builtin } from '../preload/builtins';
import { inspector } from './session';

/** Where a function is written, or the one that it was bound from. */
export function placeOfFunction(fn: unknown): Frame | undefined {
  if (typeof fn !== 'function' || builtin('util').types.isProxy(fn)) return undefined;
  const session = inspector();
  const targetOf = (id: string | undefined): string | undefined => {
    const target = session.property(id, '[[TargetFunction]]')?.objectId;
    return target ? targetOf(target) : id;
  };
  const location = session.property(targetOf(session.idOf(fn)), '[[FunctionLocation]]')?.value as
    Debugger.Location | undefined;
  session.release();
  const script = location && session.scripts().find(({ scriptId }) => scriptId === location.scriptId);
  if (!script) return undefined;
  return { file: clip(script.url), line: location.lineNumber + 1, column: (location.columnNumber ?? 0) + 1 };
}

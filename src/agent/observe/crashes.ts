import type { Frame } from '../../protocol/frames';
import { clip, firstLine } from '../../protocol/messages';
import { REMOVAL_TYPE } from '../../protocol/removals';
import { builtin } from '../preload/builtins';
import { calledIn, type Occurrence } from './occurrence';
import { textOfError } from './warningText';

/** An error that nothing has caught. It becomes a warning only if its line shows that a removal caused it. */
export function crashOccurrence(error: unknown): Occurrence | undefined {
  if (!builtin('util').types.isNativeError(error)) return undefined;
  const { message, errorStack } = textOfError(error, () => undefined);
  const unloadable = placeAboveMessage(error);
  return {
    type: REMOVAL_TYPE,
    message: clip(firstLine(message), 500),
    sites: [],
    ...(unloadable ? { frames: [unloadable] } : { errorStack }),
    trimmed: calledIn('removed', ''),
    suspicion: { sighting: 'crash' },
  };
}

/** A module that cannot be parsed or linked has no frame. Node puts its file, line, code and a caret before the stack. */
function placeAboveMessage({ name, stack }: Error): Frame | undefined {
  const [, file, line, indent = ''] =
    (name === 'SyntaxError' && /^(\S.*):(\d+)\r?\n.*\r?\n([ \t]*)\^/.exec(String(stack))) || [];
  return file === undefined ? undefined : { file: clip(file), line: Number(line), column: indent.length + 1 };
}

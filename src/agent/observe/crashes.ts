import type { Frame } from '../../protocol/frames';
import { clip, firstLine } from '../../protocol/messages';
import { REMOVAL_TYPE } from '../../protocol/removals';
import { isFrameLine } from '../../protocol/stackText';
import { builtin } from '../preload/builtins';
import { calledIn, type Occurrence } from './occurrence';
import { peek } from './properties';
import { textOfError } from './warningText';

const MOST_CAUSES = 5;

/** An error that nothing has caught. It becomes a warning only if its line shows that a removal caused it. */
export function crashOccurrence(error: unknown): Occurrence | undefined {
  const errors = withCauses(error);
  const [root] = errors;
  if (!root) return undefined;
  const texts = errors.map((each) => textOfError(each, () => undefined));
  const frameLines = texts.flatMap(({ errorStack }) => errorStack.split('\n').filter(isFrameLine));
  const unloadable = placeAboveMessage(root);
  return {
    type: REMOVAL_TYPE,
    message: clip(firstLine(texts[0]?.message ?? ''), 500),
    sites: [],
    ...(unloadable ? { frames: [unloadable] } : { errorStack: frameLines.join('\n') }),
    trimmed: calledIn('removed', ''),
    suspicion: { sighting: 'crash', errorName: clip(texts[0]?.type ?? '', 100) },
  };
}

/** The deepest cause comes first. */
function withCauses(error: unknown): Error[] {
  const errors: Error[] = [];
  const { isNativeError } = builtin('util').types;
  for (let each = error; isNativeError(each) && errors.length <= MOST_CAUSES; each = peek(each, 'cause'))
    errors.unshift(each);
  return errors;
}

/** A module that cannot be parsed or linked has no frame. Node puts its file, line, code and a caret before the stack. */
function placeAboveMessage({ name, stack }: Error): Frame | undefined {
  const [, file, line, indent = ''] =
    (name === 'SyntaxError' && /^(\S.*):(\d+)\r?\n.*\r?\n([ \t]*)\^/.exec(String(stack))) || [];
  return file === undefined ? undefined : { file: clip(file), line: Number(line), column: indent.length + 1 };
}

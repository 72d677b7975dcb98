// Packages hand their callers' values on to Node. These find who chose the value that Node warns of.
import { forwardsParameterAt, givesOptionAt, handedIn, stringsGivenAt } from '../../syntax/arguments';
import { callAt } from '../../syntax/calls';
import { emitterSourceAt } from '../../syntax/emitterSources';
import { passingAt } from '../../syntax/passing';
import type { TextFile } from '../../syntax/textFile';
import { setsVariable } from '../../syntax/words';
import { calledFunctionOf, isIn, packagesOf, type Frames } from '../frames/frameOrder';
import type { SourceFrame } from '../frames/sourceFrames';
import type { Clues } from './clues';
import { eventIn, optionIn, variableIn } from './messageText';

/** The frame of a package, or the user. */
export type ValueSource = SourceFrame | 'user';

const sourceAt = (frame: SourceFrame): ValueSource => (frame.package ? frame : 'user');

export function sourceOfOption(clues: Clues): ValueSource | undefined {
  const option = optionIn(clues.request.message);
  const frame = option && clues.findFrame(clues.callers, (file, at) => givesOptionAt(file, at, option));
  return frame ? sourceAt(frame) : undefined;
}

export function sourceOfEvent(clues: Clues): ValueSource | undefined {
  const event = eventIn(clues.request.message);
  if (event === undefined) return undefined;
  const onStack = clues.findFrame(clues.callers, (file, at) => stringsGivenAt(file, at).includes(event));
  if (onStack) return sourceAt(onStack);

  // The name may have been given earlier, as `fromEvent` gets it before `subscribe` adds the listener.
  const isListening = /(?:^|\.)(?:on|once|\w+Listener)$/.test(calledFunctionOf(clues.inside) ?? '');
  const hasName = ({ text }: TextFile) => [`'${event}'`, `"${event}"`].some((name) => text.includes(name));
  const forwarder = clues.findFrame(
    clues.callers.slice(0, 1),
    (file, at) => forwardsParameterAt(file, at) && !hasName(file),
  );
  if (!isListening || !forwarder) return undefined;
  return earlierSource(clues, (file) => file.text.includes(event) && handedIn(file).strings.has(event));
}

/** For a function of Node's that a package was handed, and calls later, as lodash's `partial` does. */
export function sourceOfFunction(clues: Clues): ValueSource | undefined {
  const callsGiven = clues.findFrame(clues.callers.slice(0, 1), (file, at) => passingAt(file, at) === 'call');
  if (!callsGiven) return undefined;
  const [named] = /\b\w+\.[\w.]*\w/.exec(clues.request.message) ?? [];
  const called = calledFunctionOf(clues.inside);
  const isTheFunction = (api: string) => api === named || api.split('.').at(-1) === called;
  return earlierSource(clues, (file) => handedIn(file).apis.some(isTheFunction));
}

/** Whether a package made the error of the promise that it handles late, and is not seen to have been handed that promise. */
export function isOwnRejection(clues: Clues, handler: SourceFrame): boolean {
  const rejected = clues.resolve(clues.request.stack.rejected ?? []);
  const maker = rejected.find(({ kind }) => kind === 'user' || kind === 'package');
  const file = clues.fileAsRun(handler);
  if (!maker || !file || !isIn(maker, handler.package)) return false;
  // With no call there, it is an `await`, whose operand is not followed.
  return callAt(file, handler).call !== undefined && emitterSourceAt(file, handler) === 'own';
}

/** The first file that passes a test: of those on the stack beyond the innermost package, and then of the user's. */
function earlierSource(clues: Clues, gives: (file: TextFile) => boolean): ValueSource | undefined {
  const { callers } = clues;
  const others = callers.filter((frame) => !isIn(frame, callers[0]?.package));
  const frame = clues.findFrame(others, gives);
  if (frame) return sourceAt(frame);
  // With another package in between, the user's value need not be the one that arrived.
  return packagesOf(others).length === 0 && clues.ownCode.files.some(gives) ? 'user' : undefined;
}

/** The frame of a package that sets the environment variable that a message names. */
export function packageThatSetsVariable(
  { project, request }: Clues,
  inside: Frames,
): SourceFrame | undefined {
  const name = variableIn(request.message);
  if (name === undefined) return undefined;
  return inside.find((frame) => {
    const file = frame.package && project.files.read(frame.file);
    return file && setsVariable(file, name);
  });
}

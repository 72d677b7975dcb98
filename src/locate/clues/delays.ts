// Follows a timer's bad delay from the package that set the timer back to whoever chose it.
import { handedIn, receivedArguments } from '../../syntax/arguments';
import { callAt } from '../../syntax/calls';
import { descendants, isFunction, nameOf } from '../../syntax/nodes';
import { ingredientsOf, propertyOf, type Parameter } from '../../syntax/values';
import { userFrameOf, type Frames } from '../frames/frameOrder';
import type { SourceFrame } from '../frames/sourceFrames';
import type { Clues } from './clues';
import type { ValueSource } from './valueSources';

const LONGEST_DELAY = 2 ** 31 - 1;
/** Packages take milliseconds, seconds or minutes. */
const UNITS = [1, 1000, 60_000];
/** A package may add a little, or take off the time that has passed. */
const SLACK_MS = 60_000;

/** Undefined where the delay was stored earlier, by nobody knows whom. */
export function sourceOfDelay(clues: Clues, setter: SourceFrame, delay: number): ValueSource | undefined {
  const { source, keys } = followDelay(clues, setter);
  const isUsersNumber = () => userWrote(clues, delay);
  const isUsersOption = () =>
    clues.ownCode.files.some((file) => keys.some((key) => handedIn(file).keys.has(key)));
  if (isDistinct(delay) && isUsersNumber()) return 'user';
  return source ?? (isUsersNumber() || isUsersOption() ? 'user' : undefined);
}

/** `timers.setTimeout.call(…)` looks like a wrapper's line, but sets a timer of the package's own if the user did not. */
export function packageThatNamesTimer(clues: Clues): SourceFrame | undefined {
  const namers = clues.callers.filter((frame) => {
    const file = clues.fileAsRun(frame);
    const callee = file && callAt(file, frame).call?.callee;
    return callee && descendants(callee).some((part) => /^set(?:Timeout|Interval)$/.test(nameOf(part) ?? ''));
  });
  return namers.some(({ kind }) => kind === 'user') ? undefined : namers.at(-1);
}

/** A number that would not be in the user's code by chance, as -1 and Infinity would. */
const isDistinct = (delay: number) => delay > LONGEST_DELAY && delay < Number.MAX_SAFE_INTEGER;

function userWrote(clues: Clues, delay: number): boolean {
  if (isDistinct(delay)) {
    const isNear = (value: number) => UNITS.some((unit) => Math.abs(value * unit - delay) <= SLACK_MS);
    return clues.ownCode.files.some((file) => handedIn(file).numbers.some(({ value }) => isNear(value)));
  }
  const own = userFrameOf(clues.frames);
  const file = own && clues.fileAsRun(own);
  const onLine = file ? handedIn(file).numbers.filter(({ line }) => line === own.line) : [];
  return onLine.some(({ value }) => UNITS.some((unit) => Object.is(value * unit, delay)));
}

/** The delay comes first for a socket, a promise or a signal, and second for a callback. */
function delayIndex({ inside, request }: Clues): number {
  const isFirst =
    request.message.includes('truncated') ||
    inside.some(({ file }) => /^node:.*(?:timers\/promises|abort_controller)/.test(file));
  return isFirst ? 0 : 1;
}

/** Goes outward for as long as each function got the value as a parameter. `keys` are the properties that held it. */
function followDelay(clues: Clues, setter: SourceFrame): { source?: ValueSource; keys: string[] } {
  const { frames } = clues;
  const keys: string[] = [];
  const callOf = (frame: SourceFrame) => {
    const file = frame.kind === 'node' ? undefined : clues.fileAsRun(frame);
    return file ? callAt(file, frame) : { call: undefined, around: [] };
  };

  let wanted: Pick<Parameter, 'index' | 'key'> = { index: delayIndex(clues) };
  for (let frame: SourceFrame | undefined = setter; frame;) {
    const { call, around } = callOf(frame);
    const argument = call && receivedArguments(call)?.[wanted.index];
    const isLiteral = wanted.key !== undefined && argument?.type === 'ObjectExpression';
    const value = isLiteral ? propertyOf(argument, wanted.key ?? '') : argument;
    if (!value) break;
    if (frame.kind === 'user') return { source: 'user', keys };

    const ingredients = ingredientsOf(value, around);
    if (ingredients.isWorkedOut) return { source: frame, keys };
    keys.push(...ingredients.keys);
    const [parameter] = ingredients.parameters;
    if (!parameter) break;
    wanted = { index: parameter.index, key: parameter.key ?? (isLiteral ? undefined : wanted.key) };
    // The function that has the parameter may lie further out, as it does around a promise's executor.
    const outward: Frames = frames.slice(frames.indexOf(frame));
    const running = outward.findIndex((each) => callOf(each).around.find(isFunction) === parameter.owner);
    frame = running < 0 ? undefined : outward[running + 1];
  }
  return { keys };
}

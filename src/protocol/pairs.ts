// Node raises two warnings for some single events. The first stands for both.
import type { WarningText } from './records';
import { isFrameLine } from './stackText';

export const UNHANDLED_REJECTION = 'UnhandledPromiseRejectionWarning';

interface Pair {
  isFirst(text: WarningText): boolean;
  isSecond(text: WarningText): boolean;
  /** The words for the one warning, from those of the first. */
  join(first: WarningText): WarningText;
}

const PAIRS: readonly Pair[] = [
  {
    // The first has the error's text and its stack, and the second is the same for every rejection.
    isFirst: ({ type }) => type === UNHANDLED_REJECTION,
    isSecond: ({ type, message }) =>
      type === UNHANDLED_REJECTION &&
      message.startsWith('Unhandled promise rejection. This error originated'),
    join: ({ type, message }) => ({ type, message: beforeFrames(message) }),
  },
  {
    // Node names each descriptor, and only once in a process says that this is deprecated.
    isFirst: ({ message }) => /^Closing file descriptor \d+ on garbage collection/.test(message),
    isSecond: ({ code, message }) => code === 'DEP0137' && message.startsWith('Closing a FileHandle object'),
    join: ({ message }) => ({
      type: 'DeprecationWarning',
      code: 'DEP0137',
      message: `${message}. Closing a FileHandle object on garbage collection is deprecated.`,
    }),
  },
];

function beforeFrames(text: string): string {
  const lines = text.split('\n');
  const end = lines.findIndex(isFrameLine);
  return lines.slice(0, end < 1 ? undefined : end).join('\n');
}

export const isSecondOfPair = (text: WarningText): boolean => PAIRS.some((pair) => pair.isSecond(text));

/** Undefined for a warning that stands alone. */
export const textOfPair = (text: WarningText): WarningText | undefined =>
  PAIRS.find((pair) => pair.isFirst(text))?.join(text);

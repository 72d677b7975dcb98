// The blame rules for an error that only a later Node caused, and that no known removal explains.
import { chainTo, isIn } from '../frames/frameOrder';
import type { SourceFrame } from '../frames/sourceFrames';
import type { BlameInput, BlameRule, Verdict } from './blame';

export const FAILURE_RULES: readonly BlameRule<BlameInput>[] = [
  {
    name: 'failedAssertion',
    reason:
      'This check fails only on the later Node. Its stack shows where that was noticed, and not what has changed.',
    decide: failedAssertion,
  },
  { name: 'failedLoad', reason: 'This package’s code failed as it was being loaded.', decide: failedLoad },
  {
    name: 'failedInside',
    reason:
      'The error was thrown inside this package, and only on the later Node. The cause is in its code, or in what it was given.',
    decide: failedInside,
  },
  {
    name: 'failedHere',
    reason:
      'This line fails only on the later Node. The cause is in your code, or in a package or a tool that it relies on.',
    decide: failedHere,
  },
];

function failedAssertion({ clues }: BlameInput): Verdict | undefined {
  return clues.request.stack.suspicion?.sighting === 'assertion'
    ? { whose: 'unknown', chain: [] }
    : undefined;
}

/** The innermost frame outside Node, if that is a package's. */
function throwerOf({ clues, inside }: BlameInput): SourceFrame | undefined {
  const frame = inside.find(({ kind }) => kind !== 'node');
  return clues.request.stack.suspicion?.sighting === 'failure' && frame?.package ? frame : undefined;
}

function failedLoad(input: BlameInput): Verdict | undefined {
  const { inside } = input;
  const thrower = throwerOf(input);
  if (!thrower) return undefined;
  const caller = inside.slice(inside.indexOf(thrower)).find((frame) => !isIn(frame, thrower.package));
  const isLoading = thrower.file.endsWith('.node') || caller?.file.startsWith('node:internal/modules/');
  return isLoading ? { whose: 'package', chain: chainTo(inside, thrower) } : undefined;
}

function failedInside(input: BlameInput): Verdict | undefined {
  const thrower = throwerOf(input);
  return thrower && { whose: 'unknown', chain: chainTo(input.inside, thrower) };
}

function failedHere({ clues, siteRule }: BlameInput): Verdict | undefined {
  const isFailure = clues.request.stack.suspicion?.sighting === 'failure';
  return isFailure && siteRule !== 'none' ? { whose: 'unknown', chain: [] } : undefined;
}

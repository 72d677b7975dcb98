// The blame rules for a warning of Node's. The fault lies with whoever called Node, or chose what that call was given.
import type { Caller } from '../clues/callers';
import { sourceOfDelay, packageThatNamesTimer } from '../clues/delays';
import {
  isOwnRejection,
  sourceOfEvent,
  sourceOfFunction,
  sourceOfOption,
  packageThatSetsVariable,
  type ValueSource,
} from '../clues/valueSources';
import { delayIn, variableIn } from '../clues/messageText';
import { chainTo, isIn, packagesOf, type Frames } from '../frames/frameOrder';
import type { SourceFrame } from '../frames/sourceFrames';
import { OWN, type BlameInput, type BlameRule, type Verdict } from './blame';

export interface NodeInput extends BlameInput {
  readonly caller: Caller;
}

export const NODE_RULES: readonly BlameRule<NodeInput>[] = [
  {
    name: 'variableSetter',
    reason: 'This package sets the environment variable that Node warns of.',
    decide: variableSetter,
  },
  {
    name: 'variableReader',
    reason: 'Node read the environment variable during this package’s call. Nobody on the stack has set it.',
    decide: variableReader,
  },
  {
    name: 'givenOption',
    reason: 'The fault lies with whoever turned on the option that Node warns of.',
    decide: givenOption,
  },
  {
    name: 'givenEvent',
    reason: 'The fault lies with whoever named the event that has too many listeners.',
    decide: givenEvent,
  },
  {
    name: 'givenFunction',
    reason:
      'The fault lies with whoever handed over Node’s function, and not with the package that called it for them.',
    decide: givenFunction,
  },
  { name: 'givenDelay', reason: 'The fault lies with whoever chose the timer’s delay.', decide: givenDelay },
  {
    name: 'storedDelay',
    reason:
      'This package set the timer, but its code does not show who chose the delay. Check the times that you give it.',
    decide: storedDelay,
  },
  {
    name: 'givenPromise',
    reason:
      'This package attached the late handler, but it may have been handed a promise that had already rejected. Check the promises that you give it.',
    decide: givenPromise,
  },
  {
    name: 'nodesCaller',
    reason: 'This package’s code made the call that Node warns of.',
    decide: nodesCaller,
  },
  {
    name: 'wrapperOnly',
    reason: 'The packages on the stack only passed your call on to Node.',
    decide: wrapperOnly,
  },
];

/** Node warns of a variable at the first call that reads it, and that caller has seldom set it. */
function variableSetter({ clues, inside }: NodeInput): Verdict | undefined {
  const setter = packageThatSetsVariable(clues, inside);
  return setter && { whose: 'package', chain: chainTo(inside, setter) };
}

function variableReader({ clues, inside }: NodeInput): Verdict | undefined {
  return variableIn(clues.request.message) ? { whose: 'unknown', chain: packagesOf(inside) } : undefined;
}

function givenOption({ clues, inside, caller }: NodeInput): Verdict | undefined {
  return blameSource(sourceOfOption(clues), inside, caller.frame);
}

function givenEvent({ clues, inside, caller }: NodeInput): Verdict | undefined {
  return blameSource(sourceOfEvent(clues), inside, caller.frame);
}

function givenFunction({ clues, inside, caller }: NodeInput): Verdict | undefined {
  // Only where the package that was handed the function would otherwise be taken for its caller.
  const isTakenForCaller = caller.frame && isIn(caller.frame, clues.callers[0]?.package);
  return isTakenForCaller ? blameSource(sourceOfFunction(clues), inside, caller.frame) : undefined;
}

function givenDelay({ clues, inside, caller }: NodeInput): Verdict | undefined {
  const delay = delayIn(clues.request);
  if (delay === undefined) return undefined;
  const setter = caller.frame ?? packageThatNamesTimer(clues);
  return setter && blameSource(sourceOfDelay(clues, setter, delay), inside, setter);
}

function storedDelay({ clues, inside, caller }: NodeInput): Verdict | undefined {
  const isDelay = delayIn(clues.request) !== undefined;
  return isDelay && caller.frame ? { whose: 'unknown', chain: chainTo(inside, caller.frame) } : undefined;
}

function givenPromise({ clues, inside, caller }: NodeInput): Verdict | undefined {
  if (clues.request.type !== 'PromiseRejectionHandledWarning' || !caller.frame) return undefined;
  return isOwnRejection(clues, caller.frame)
    ? undefined
    : { whose: 'unknown', chain: chainTo(inside, caller.frame) };
}

function nodesCaller({ inside, caller }: NodeInput): Verdict | undefined {
  return caller.frame && !caller.isBehindEmitter
    ? { whose: 'package', chain: chainTo(inside, caller.frame) }
    : undefined;
}

/** Without a line of the user's right below the wrappers, nobody is known to have called. */
function wrapperOnly({ inside, caller, siteRule }: NodeInput): Verdict | undefined {
  return !caller.frame && siteRule !== 'none' && inside.at(-1)?.kind !== 'node' ? OWN : undefined;
}

/** `receiver` is the frame of the package that was given the value. There is none if only wrappers passed it on. */
function blameSource(
  source: ValueSource | undefined,
  inside: Frames,
  receiver: SourceFrame | undefined,
): Verdict | undefined {
  if (!source) return undefined;
  if (source !== 'user') return { whose: 'package', chain: chainTo(inside, source) };
  return receiver ? { whose: 'feature', chain: packagesOf(inside).slice(0, 1) } : OWN;
}

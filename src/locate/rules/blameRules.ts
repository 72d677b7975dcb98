// Whose problem a warning is. Four tables are asked in order, and the first rule that applies decides.
import type { Package } from '../../project/packages';
import { authorshipOf, callerOfAuthor, callerOfNode, type Authorship } from '../clues/callers';
import { chainTo, packagesOf } from '../frames/frameOrder';
import type { Blame, BlameInput, BlameRule } from './blame';
import { FAILURE_RULES } from './failureBlame';
import { MESSAGE_RULES } from './messageBlame';
import { NODE_RULES } from './nodeBlame';
import { PACKAGE_RULES } from './packageBlame';

const UNSETTLED = {
  name: 'unsettled',
  reason: 'This package raised it, but the stack does not show whose doing that is.',
};

/** In the order of docs/whose-line.md. */
export const BLAME_RULES = [...FAILURE_RULES, ...MESSAGE_RULES, ...PACKAGE_RULES, ...NODE_RULES, UNSETTLED];

export function blameOf(input: BlameInput): Blame {
  const byMessage = firstVerdict(FAILURE_RULES, input) ?? firstVerdict(MESSAGE_RULES, input);
  if (byMessage) return byMessage;

  const { clues, inside } = input;
  const authorship = authorshipOf(clues, inside);
  if (!authorship) {
    const caller = callerOfNode(clues, inside);
    return firstVerdict(NODE_RULES, { ...input, caller }) ?? unsettled(packagesOf(inside).slice(-1));
  }
  const caller = callerOfAuthor(clues, inside, authorship);
  const callers = caller.frame
    ? chainTo(inside, caller.frame).filter((each) => !isAuthorOrHelper(each, authorship))
    : [];
  return (
    firstVerdict(PACKAGE_RULES, { ...input, ...authorship, caller, callers }) ??
    unsettled([...callers, authorship.author])
  );
}

const isAuthorOrHelper = ({ folder }: Package, { author, helper }: Authorship) =>
  folder === author.folder || folder === helper?.folder;

function firstVerdict<Input>(rules: readonly BlameRule<Input>[], input: Input): Blame | undefined {
  for (const { name, reason, decide } of rules) {
    const verdict = decide(input);
    if (verdict) return { ...verdict, blameRule: name, blameReason: reason };
  }
  return undefined;
}

function unsettled(chain: readonly Package[]): Blame {
  return { whose: 'unknown', chain, blameRule: UNSETTLED.name, blameReason: UNSETTLED.reason };
}

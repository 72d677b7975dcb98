import type { Package } from '../../project/packages';
import type { Place } from '../../syntax/sites';
import type { Clues } from '../clues/clues';
import type { Frames } from '../frames/frameOrder';

/** How a site was found, or why there is none. */
export type Rule =
  | 'await'
  | 'subject'
  | 'word'
  | 'option'
  | 'listener'
  | 'frame'
  | 'async'
  | 'import'
  | 'dependency'
  | 'generated'
  | 'changed'
  | 'compiled'
  | 'reported'
  | 'unmatched'
  | 'none';

export interface Blame {
  /** The user's own code, their use of a package's feature, a package's own doing, or not settled. */
  readonly whose: 'own' | 'feature' | 'package' | 'unknown';
  /** From one of the user's dependencies to the package at fault or, if that is not settled, to the one that raised it. */
  readonly chain: readonly Package[];
  /** The package that emitted the warning, if it is not the one at fault. */
  readonly raiser?: Package;
  /** The line inside the package at fault. */
  readonly inside?: Place;
  /** The name of the rule that decided, and its reason. */
  readonly blameRule: string;
  readonly blameReason: string;
}

/** What a blame rule decides. Its chain is in the order of the stack. */
export type Verdict = Omit<Blame, 'blameRule' | 'blameReason'>;

/** One row of a table in docs/whose-line.md. */
export interface BlameRule<Input> {
  readonly name: string;
  /** Why it decides as it does, in the words that the user reads. */
  readonly reason: string;
  /** Undefined if the rule does not apply. */
  readonly decide: (input: Input) => Verdict | undefined;
}

export interface BlameInput {
  readonly clues: Clues;
  /** From the frame that raised the warning to the user's code, through any async stack. */
  readonly inside: Frames;
  /** The rule that found the site. */
  readonly siteRule: Rule;
  /** The dependencies from the site to the package, where the site is an import or a line of package.json. */
  readonly siteChain?: readonly Package[];
}

export const OWN: Verdict = { whose: 'own', chain: [] };

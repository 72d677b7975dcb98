// What the editor and the command say to each other. Fix All runs `node-warnings --fix --from-editor`.

import type { ChosenRemedy } from './types';

/** Find a Fix runs `node-warnings --one-step`, and sends this first. */
export interface OneStepOrder extends ChosenRemedy {
  /** The options and the command that prove it. Without them, the change is made unproved. */
  readonly proof?: readonly string[];
}

export interface OfferedStep {
  readonly title: string;
  readonly isBreaking: boolean;
  /** The labels of the warnings that it should end. */
  readonly warnings: readonly string[];
}

export interface FixSummary {
  readonly text: string;
  readonly hasChanged: boolean;
  readonly hasFailed: boolean;
  /** The words in `text` that count the warnings that are left. */
  readonly leftClause?: string;
  readonly changedFiles?: readonly string[];
  /** Set if a script has proved the result. */
  readonly proof?: FixProof;
}

/** What the editor needs in order to bring its list up to date. */
export interface FixProof {
  /** The script's last run, in the format in which runs are saved. */
  readonly run: string;
  readonly ended: readonly { readonly key: string; readonly packageFolder?: string }[];
}

export type FixNews =
  | { readonly progress: string }
  | { readonly offer: readonly OfferedStep[] }
  | { readonly summary: FixSummary };

/** `chosen` has indexes into the offer. */
export type FixOrder = { readonly chosen: readonly number[] } | OneStepOrder | 'cancel';

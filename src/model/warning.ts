import type { Location } from '../locate/types';
import type { Package } from '../project/packages';
import type { Site } from '../syntax/sites';
import type { SourceFrame } from '../locate/frames/sourceFrames';
import type { Origin, Tally, WarningText } from '../protocol/records';
import type { RunStart } from '../protocol/runs';
import type { Since } from './since';

export type { Package, Site, SourceFrame };
export type { Place } from '../syntax/sites';
export type { Rule } from '../locate/rules/blame';
export type { Notice, Origin } from '../protocol/records';
export { foldedName } from '../protocol/fileNames';
export { LIMITS } from '../protocol/limits';
export { knownTargets, majorOf } from '../protocol/removals';
export { causeOf, clip, firstLine } from '../protocol/messages';

/** The occurrences that share type, code, message and site. Positions are those in the files as they are now. */
export interface Warning extends WarningText, Tally, Location {
  /** The same from one refresh to the next, and through edits. */
  readonly id: string;
  readonly origins: readonly Origin[];
  readonly runs: readonly RunStart[];
  /** It was not in the previous run of its configuration. */
  readonly isNew: boolean;
  /** All its messages, where they differ in a name or a quoted word. The first is `message`. */
  readonly variants?: readonly string[];
  /** No agent saw it, so all that is known is what Node printed. */
  readonly consoleOnly: boolean;
  /** Node reported none of these calls, having warned of an earlier one. */
  readonly isUnreported: boolean;
  readonly since?: Since;
  /** Set in the editor, where its project has a baseline. */
  readonly standing?: Standing;
}

/** What a baseline says of a warning. */
export interface Standing {
  readonly isAccepted: boolean;
  readonly reason?: string;
}

export const isAccepted = ({ standing }: Warning): boolean => standing?.isAccepted === true;

export const culpritOf = ({ chain }: Pick<Warning, 'chain'>): Package | undefined => chain.at(-1);

export const packageLabel = ({ name, version }: Package): string => (version ? `${name} ${version}` : name);

export const chainLabel = (chain: readonly Package[]): string => chain.map(packageLabel).join(' > ');

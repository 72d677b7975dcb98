import { explain } from '../../guidance/advice';
import { hiddenCallersText, whoseText } from '../words/labels';
import type { View } from '../../model/view';
import type { Warning } from '../../model/warning';
import type { FixResult } from '../../remedy/fix/types';
import type { Comparison } from '../../baseline/compare';
import type { ProjectFolders } from '../../project/folders';
import type { Severity } from '../../model/severity';
import type { Remedy } from '../../remedy/types';
import type { Watched } from '../../baseline/gaps';
import type { Trial } from '../../upgrade/types';
import type { Verdict } from '../words/trial';

export type Remedies = ReadonlyMap<Warning, readonly Remedy[]>;

/** How the user wants each warning shown. */
export interface Presentation {
  readonly severityOf: (warning: Warning) => Severity;
  readonly docsOf: (warning: Warning) => string | undefined;
}

/** All that a report of the command says. */
export interface CommandReport {
  readonly view: View;
  /** Without the muted ones, those that will break first, and then in the order of their sites. */
  readonly warnings: readonly Warning[];
  /** A check lists these too, but they fail nothing. */
  readonly forNote: readonly Warning[];
  readonly trial: (Trial & { readonly verdict: Verdict }) | undefined;
  /** What follows the total and the failures. */
  readonly lastWords: readonly string[];
  readonly comparison: Comparison | undefined;
  /** Undefined unless they were asked for. */
  readonly remedies: Remedies | undefined;
  readonly fix: FixResult | undefined;
  readonly watched: Watched;
  /** The exit code of the user's command. */
  readonly exitCode: number;
  /** What could not be seen or read, and what was written. */
  readonly notes: readonly string[];
  /** Why the exit code is 1. */
  readonly failures: readonly string[];
  readonly settings: Presentation;
  readonly project: ProjectFolders;
  readonly version: string;
}

/** What to do about a warning, in a sentence or two each. */
export function adviceOn(warning: Warning): string[] {
  const whose = warning.whose === 'own' ? undefined : whoseText(warning);
  return [explain(warning), whose, hiddenCallersText(warning)].filter((text) => text !== undefined);
}

export function newFirst({ warnings, comparison }: CommandReport): Warning[] {
  const isNew = (warning: Warning) => comparison?.added.has(warning) === true;
  return [...warnings.filter(isNew), ...warnings.filter((warning) => !isNew(warning))];
}

import { explain } from '../guidance/advice';
import { hiddenCallersText, whoseText } from '../model/labels';
import type { View } from '../model/view';
import { culpritOf, packageLabel, type Warning } from '../model/warning';
import type { FixResult } from '../remedy/fix/types';
import type { Comparison } from './baseline';
import type { ProjectFolders } from '../project/folders';
import { relativeTo } from '../project/paths';
import type { Remedies } from './remedies';
import type { Settings } from './settings';
import type { Sight } from './sight';

/** All that a report says. */
export interface Findings {
  readonly view: View;
  /** Without the muted ones, those that will break first, and then in the order of their sites. */
  readonly warnings: readonly Warning[];
  readonly comparison: Comparison | undefined;
  /** Undefined unless they were asked for. */
  readonly remedies: Remedies | undefined;
  readonly fix: FixResult | undefined;
  readonly sight: Sight;
  /** The exit code of the user's command. */
  readonly exitCode: number;
  /** What could not be seen or read, and what was written. */
  readonly notes: readonly string[];
  /** Why the exit code is 1. */
  readonly failures: readonly string[];
  readonly settings: Settings;
  readonly project: ProjectFolders;
  readonly version: string;
}

/** What to do about a warning, in a sentence or two each. */
export function adviceOn(warning: Warning): string[] {
  const whose = warning.whose === 'own' ? undefined : whoseText(warning);
  return [explain(warning), whose, hiddenCallersText(warning)].filter((text) => text !== undefined);
}

/** `src/db.js:4:2`, from a folder. */
export function placeText(warning: Warning, folder: string): string {
  const { site } = warning;
  const culprit = culpritOf(warning);
  if (site) return `${relativeTo(folder, site.file)}:${site.line}:${site.column}`;
  return culprit ? packageLabel(culprit) : 'no location';
}

export function newFirst({ warnings, comparison }: Findings): Warning[] {
  const isNew = (warning: Warning) => comparison?.added.has(warning) === true;
  return [...warnings.filter(isNew), ...warnings.filter((warning) => !isNew(warning))];
}

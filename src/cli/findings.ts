import { explain } from '../guidance/advice';
import { whoseText } from '../model/labels';
import type { View } from '../model/view';
import type { Warning } from '../model/warning';
import type { Comparison } from './baseline';
import type { ProjectFolders } from '../project/folders';
import type { Remedies } from './remedies';
import type { Settings } from './settings';

/** All that a report says. */
export interface Findings {
  readonly view: View;
  /** Without the muted ones, those that will break first, and then in the order of their sites. */
  readonly warnings: readonly Warning[];
  readonly comparison: Comparison | undefined;
  /** Undefined unless they were asked for. */
  readonly remedies: Remedies | undefined;
  readonly wasWatched: boolean;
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
  return [explain(warning), whose].filter((text) => text !== undefined);
}

import type * as vscode from 'vscode';
import type { ProjectBaseline } from '../baseline/projectBaseline';
import type { Launches } from '../capture/launches';
import type { Store } from '../model/store';
import type { UnplacedWarnings } from '../model/unplaced';
import type { View } from '../model/view';
import type { Warning } from '../model/warning';
import type { Preferences } from './preferences';

export interface WorkspaceBaselines {
  /** Why a baseline cannot be used, each as a sentence. */
  readonly problems: readonly string[];
  /** The one that judges a warning, or would if it existed. */
  of(warning: Warning): ProjectBaseline | undefined;
  /** Reads them again. */
  read(): void;
}

/** What the parts of the UI read. */
export interface UiState {
  readonly store: Store;
  readonly launches: Launches;
  readonly unplaced: UnplacedWarnings<vscode.Terminal>;
  /** Where a fix keeps what it needs for an undo, outside the project. */
  readonly stateFolder: string;
  readonly preferences: Preferences;
  readonly baselines: WorkspaceBaselines;
  /** Writes a line to the extension's log. */
  readonly log: (line: string) => void;
  /** Empties the list, and deletes what is kept of it. */
  clear(): void;
  /** Looks whether the packages of earlier warnings have changed, and whether a fix has been undone. */
  checkEarlierRuns(): void;
  /** Resolves with the first answer that a later view gives. A new question on the same topic replaces it. */
  when<T>(topic: 'remedy' | 'link' | 'located' | object, answerOf: (view: View) => T | undefined): Promise<T>;
}

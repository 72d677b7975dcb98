import type * as vscode from 'vscode';
import type { Launches } from '../capture/launches';
import type { Store } from '../model/store';
import type { UnplacedWarnings } from '../model/unplaced';
import type { View } from '../model/view';
import type { Preferences } from './preferences';

/** What the parts of the UI read. */
export interface UiState {
  readonly store: Store;
  readonly launches: Launches;
  readonly unplaced: UnplacedWarnings<vscode.Terminal>;
  /** Where a fix keeps what it needs for an undo, outside the project. */
  readonly stateFolder: string;
  readonly preferences: Preferences;
  /** Resolves with the first answer that a later view gives. A new question on the same topic replaces it. */
  when<T>(topic: 'remedy' | 'link' | 'located', answerOf: (view: View) => T | undefined): Promise<T>;
}

import type { Store } from '../model/store';
import type { Preferences } from './preferences';

/** What the parts of the UI read. */
export interface UiState {
  readonly store: Store;
  readonly preferences: Preferences;
}

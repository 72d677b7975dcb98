export const SOURCE = 'node-warnings';
export const SECTION = 'nodeWarnings';
export const VIEW = 'nodeWarnings.warnings';

export type CommandId = `nodeWarnings.${
  | 'clear'
  | 'copyAsMarkdown'
  | 'export'
  | 'groupBy'
  | 'mute'
  | 'openDocs'
  | 'openRecipe'
  | 'pauseOnAll'
  | 'pauseOnKind'
  | 'showLog'
  | 'stopPausing'
  | 'stopPausingOnKind'
  | 'unmute'}`;

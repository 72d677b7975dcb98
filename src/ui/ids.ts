export const SOURCE = 'node-warnings';
export const SECTION = 'nodeWarnings';
export const VIEW = 'nodeWarnings.warnings';

export type CommandId = `nodeWarnings.${
  | 'accept'
  | 'checkNextNode'
  | 'clear'
  | 'copyAsMarkdown'
  | 'export'
  | 'findFix'
  | 'findLine'
  | 'fixAll'
  | 'groupBy'
  | 'mute'
  | 'openDocs'
  | 'openRecipe'
  | 'openReport'
  | 'pauseOnAll'
  | 'pauseOnKind'
  | 'showLog'
  | 'stopPausing'
  | 'stopPausingOnKind'
  | 'undoFix'
  | 'unmute'}`;

// The modules that activation has no need of.
/* eslint-disable @typescript-eslint/no-require-imports -- each loads on first use */
import type * as Fixes from '../guidance/fixes';
import type * as Later from './later';

const later = () => require('./later') as typeof Later;

export const accepting = () => later().accepting;
export const exporting = () => later().exporting;
export const installedNodes = () => later().installedNodes;
export const projectBaselines = () => later().projectBaselines;
export const saved = () => later().saved;
export const tools = () => later().tools;
export const fixes = () => require('../guidance/fixes') as typeof Fixes;

// The modules that activation has no need of.
/* eslint-disable @typescript-eslint/no-require-imports -- each loads on first use */
import type * as Accepting from '../baseline/accept';
import type * as ProjectBaselines from '../baseline/projectBaseline';
import type * as Fixes from '../guidance/fixes';
import type * as Saved from '../saved/saved';
import type * as InstalledNodes from '../upgrade/installedNodes';

export const installedNodes = () => require('../upgrade/installedNodes') as typeof InstalledNodes;
export const accepting = () => require('../baseline/accept') as typeof Accepting;
export const projectBaselines = () => require('../baseline/projectBaseline') as typeof ProjectBaselines;
export const fixes = () => require('../guidance/fixes') as typeof Fixes;
export const saved = () => require('../saved/saved') as typeof Saved;

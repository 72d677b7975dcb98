// Node keeps quiet about some deprecations inside node_modules. A later call is reported only where a first would be.
import { isInNodeModules, isInternal } from '../../protocol/frames';
import { builtin } from '../preload/builtins';
import { fileOf, type CallSite } from './callSites';

export type IsQuiet = (sites: readonly CallSite[]) => boolean;

export const NODE_MAJOR = parseInt(process.versions.node, 10);

export const hasPendingDeprecations =
  process.env.NODE_PENDING_DEPRECATION === '1' ||
  [...process.execArgv, process.env.NODE_OPTIONS].join(' ').includes('--pending-deprecation');

const urlParse = String(Reflect.get(builtin('url'), 'parse'));

/** Node 20 looks at the whole stack, and the others at the caller alone. */
export function isFromPackage(sites: readonly CallSite[]): boolean {
  const files = sites.flatMap((site) => fileOf(site) ?? []).filter((file) => !isInternal(file));
  return (NODE_MAJOR === 20 ? files : files.slice(0, 1)).some(isInNodeModules);
}

export const isQuietAboutBuffer: IsQuiet = (sites) => !hasPendingDeprecations && isFromPackage(sites);

export const isQuietAboutUrlParse: IsQuiet = (sites) =>
  urlParse.includes('isInsideNodeModules') && isFromPackage(sites);

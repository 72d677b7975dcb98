// What a program with no warnings does not run is carried in the same file as a comment, which V8 skips faster than
// it reads a string. A second file could be out of reach by the first warning, as after a chroot or with no
// descriptor left. scripts/buildAgent.js writes the comment, and puts `loadPart` in the place of each `require`
// of a part.
import { AGENT_URL } from '../../protocol/channel';
import { builtin } from './builtins';
import type * as CacheModule from './restCache';

/** Its body is the comment, which has each part between two marks. */
declare function carrier(): void;
/** Of the text of `carrier`. */
declare const BUILT_LENGTH: number;
/** The exports of builtins.ts, which all parts share. */
declare function sharedBuiltins(): object;

/** As in scripts/buildAgent.js. */
type Part = 'oldNode' | 'cache' | 'rest';

// The program may replace `toString`. V8 copies nothing for this.
const carrierText = carrier.toString();

/** Set only during a start-up, when the program has not yet had the chance to mock `fs` or `vm`. */
let cache: CacheModule.RestCache | undefined;

const loaded: Partial<Record<Part, object>> = {};

/** Returns its exports. */
export function loadPart(part: Part): object {
  if (loaded[part]) return loaded[part];
  const module = { exports: {} };
  const source = sourceOf(part);
  const run = cache ? cache.compile(source) : compile(source);
  (run as (require: () => object, module: object) => void)(sharedBuiltins, module);
  return (loaded[part] = module.exports);
}

/** If `startUp` loads the rest, that goes through the code cache, which then has the functions that ran. */
export function withRestCache<T>(startUp: () => T): T {
  cache = (loadPart('cache') as typeof CacheModule).findRestCache(
    __dirname,
    __filename.slice(__dirname.length),
  );
  try {
    return startUp();
  } finally {
    cache?.save();
    cache = undefined;
  }
}

const compile = (source: string): unknown =>
  (builtin('vm').compileFunction(`return ${source}`, [], { filename: AGENT_URL }) as () => unknown)();

/** A function of `require` and `module`. */
function sourceOf(part: Part): string {
  // A compiler that was preloaded before the agent may have dropped or indented the comment. Beside another
  // preload, the rest is loaded at start-up, and so Node has only just read this file.
  const isAsBuilt = carrierText.length === BUILT_LENGTH;
  const text = isAsBuilt ? carrierText : builtin('fs').readFileSync(__filename, 'utf8');
  const [opening, closing] = [`<part ${part}>`, `</part ${part}>`];
  return text.slice(text.indexOf(opening) + opening.length, text.indexOf(closing));
}

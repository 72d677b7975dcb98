// What a program with no warnings does not run is carried in the same file as a comment, which V8 skips faster than
// it reads a string. A second file could be out of reach by the first warning, as after a chroot or with no
// descriptor left. scripts/buildAgent.js writes the comment, and puts `loadPart` in the place of each `require`
// of a part.
import { AGENT_URL } from '../../protocol/channel';
import { builtin } from './builtins';
import type * as CacheModule from './restCache';

/** Its body is the comment, which has a line for each part. */
declare function carrier(): void;
/** The exports of builtins.ts, which all parts share. */
declare function sharedBuiltins(): object;

/** As in scripts/buildAgent.js. */
type Part = 'oldNode' | 'cache' | 'rest';
const LINE_BREAK = '\f';
const COMMENT_END = '\v';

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
  cache = (loadPart('cache') as typeof CacheModule).findRestCache(__dirname);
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
  const mark = `<part ${part}>`;
  // A compiler that was preloaded before the agent may have dropped the comment. Beside another preload, the
  // rest is loaded at start-up, and so Node has only just read this file.
  const text = carrierText.includes(mark) ? carrierText : builtin('fs').readFileSync(__filename, 'utf8');
  const start = text.indexOf(mark) + mark.length;
  const line = text.slice(start, text.indexOf('\n', start));
  return line.split(LINE_BREAK).join('\n').split(COMMENT_END).join('*/');
}

// All of the agent but this folder is carried in the same file, as one comment, which V8 skips faster than it
// reads a string. A second file could be out of reach by the first warning, as after a chroot or with no
// descriptor left. scripts/buildAgent.js writes the comment, and puts `loadRest` in the place of
// `require('./agent')`.
import { AGENT_URL } from '../../protocol/channel';
import { builtin } from './builtins';
import { compileWithCache } from './restCache';

/** Its body is the comment. */
declare function restCarrier(): void;

/** As in scripts/buildAgent.js. */
const COMMENT_START = '//rest:';
const LINE_BREAK = '\f';

// The program may replace `toString`. V8 copies nothing for this.
const carrierText = restCarrier.toString();

let rest: object | undefined;

/** Returns the exports of agent.ts. `builtins` has those of builtins.ts, which the two parts share. */
export function loadRest(builtins: object): object {
  if (rest) return rest;
  const module = { exports: {} };
  const source = restSource();
  const run = compileWithCache(source) ?? compile(source);
  (run as (require: () => object, module: object) => void)(() => builtins, module);
  return (rest = module.exports);
}

const compile = (source: string): unknown =>
  (builtin('vm').compileFunction(`return ${source}`, [], { filename: AGENT_URL }) as () => unknown)();

/** A function of `require` and `module`. */
function restSource(): string {
  // A compiler that was preloaded before the agent may have dropped the comment. Beside another preload, the
  // rest is loaded at start-up, and so Node has only just read this file.
  const text = carrierText.includes(COMMENT_START)
    ? carrierText
    : builtin('fs').readFileSync(__filename, 'utf8');
  const start = text.lastIndexOf(COMMENT_START) + COMMENT_START.length;
  const lines = text.slice(start, text.indexOf('\n', start)).split(LINE_BREAK);
  return lines.join('\n');
}

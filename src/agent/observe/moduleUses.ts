// Finds each `require` and each static `import` of some built-in modules. Node loads a module once, and tells no more.
import { excerptAt, isInternal, type Frame } from '../../protocol/frames';
import { splitLines } from '../../protocol/text';
import { apply } from '../preload/builtins';
import { callSites, fileOf, type CallSite } from './callSites';
import type { Guard } from './guard';
import type { RequiredModule } from './loads';
import { defineValue } from './wrappers';

const quoted = (names: readonly string[]) => `['"](?:node:)?(${names.join('|')})['"]`;

/** The place of an offset in a file's text, as if it were a frame. */
export function frameAt(file: string, text: string, offset: number): Frame {
  const before = splitLines(text.slice(0, offset));
  const [line, column] = [before.length, (before.at(-1)?.length ?? 0) + 1];
  return { file, line, column, mapped: true, excerpt: excerptAt(splitLines(text)[line - 1], column) };
}

/** The static imports of these modules, by the offsets of their statements. */
export function importsIn(
  text: string,
  names: readonly string[],
): { name: string; offset: number; statement: string }[] {
  if (names.length === 0 || !new RegExp(`(?:from|import)\\s*${quoted(names)}`).test(text)) return [];
  const statement = new RegExp(
    `(?<=(?:^|;)[ \\t]*)(?:import|export)\\b(?! type\\b)(?:[\\w$\\s{},*]{0,2000}?from)?\\s*${quoted(names)}`,
    'gm',
  );
  return [...blankedComments(text).matchAll(statement)].map(({ 0: found, 1: name = '', index }) => ({
    name,
    offset: index,
    statement: found,
  }));
}

/** Enough for lines that start with `import`: it blanks block comments and templates that start in code. */
function blankedComments(text: string): string {
  const token = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\/|`(?:[^`\\]|\\[^])*`/g;
  return text.replace(token, (found) => (/^['"]/.test(found) ? found : found.replace(/[^\r\n]/g, ' ')));
}

/**
 * Sees the `require`s of these modules in one file. A wrapper would be a frame in the stack of all that the file loads,
 * which also changes whether Node warns. So a getter sees each call, and its place in the text says what it loads.
 */
export function watchRequires(
  module: RequiredModule,
  text: string,
  names: readonly string[],
  onRequire: (name: string, sites: CallSite[]) => void,
  guard: Guard,
): void {
  const calls = [...text.matchAll(new RegExp(`require\\(\\s*${quoted(names)}`, 'g'))];
  if (names.length === 0 || calls.length === 0) return;
  const earlier = Reflect.getOwnPropertyDescriptor(module, 'require');

  function get(this: object): unknown {
    guard(() => {
      const sites = callSites(get);
      // Past Node's `require`. A byte-order mark can shift the text by one.
      const callers = sites.slice(sites.findIndex((site) => !isInternal(fileOf(site) ?? 'node:')));
      const name = calls.find(({ index }) => Math.abs(index - (callers[0]?.getPosition() ?? -2)) <= 1)?.[1];
      if (name) onRequire(name, callers);
    });
    return earlier?.get
      ? apply(earlier.get, this, [])
      : (earlier?.value ?? Reflect.get(Object.getPrototypeOf(this) as object, 'require'));
  }
  function set(this: object, value: unknown): void {
    defineValue(this, 'require', value);
  }
  Reflect.defineProperty(module, 'require', { get, set, configurable: true });
}

// The circle of `require`s behind Node's warning of a read from exports that are not ready. The loader's cache has it.
import type { Frame } from '../../protocol/frames';
import { fileOf, frameOf, type CallSite } from '../observe/callSites';
import { requiredModules } from '../observe/loads';
import { frameAt } from '../observe/sourceText';
import { builtin } from '../preload/builtins';
import { textOfFile } from './diskScripts';

type Module = NodeJS.Module;

const EARLY_READ = /^Accessing non-existent property '(.*)' of module exports inside circular dependency$/s;
const LOAD = /(?:\brequire\s*\(|\bimport\b[^'";]*?)\s*['"]([^'"\n]+)['"]/g;
const MOST_MODULES = 50;

/** Where one module loads the next. It has a call site if that `require` is still running. */
export interface Link {
  readonly frame: Frame;
  readonly site?: CallSite;
}

/** From the module whose exports were read to the one that requires it again. Undefined where that is not certain. */
export function cycleOf(message: string, sites: readonly CallSite[]): Link[] | undefined {
  const property = EARLY_READ.exec(message)?.[1];
  if (property === undefined) return undefined;
  const modules = requiredModules() as Module[];
  // A module enters the cache as it starts to run, so each of these has required the next.
  const running = modules.filter(({ loaded }) => !loaded);
  const unready = running.filter((module) => lacks(module, property));
  const onStack = sites.flatMap((site) => modules.find(({ filename }) => filename === fileOf(site)) ?? []);
  const closer = onStack.find(({ children }) => unready.some((module) => children.includes(module)));
  const start =
    closer &&
    whichWasRead(
      unready.filter((module) => closer.children.includes(module)),
      closer,
      property,
    );
  const circle = start && pathBetween(start, closer, running);
  if (!circle || circle.length > MOST_MODULES) return undefined;
  return circle.map((module, index) => {
    const next = circle[index + 1] ?? start;
    return (next !== start && runningRequire(module, next, sites)) || writtenRequire(module, next);
  });
}

/** Node gives such exports a proxy as their prototype, and that warns. */
function lacks({ exports }: { readonly exports: unknown }, property: string): boolean {
  const { isProxy } = builtin('util').types;
  if (typeof exports !== 'object' || exports === null || isProxy(exports)) return false;
  return isProxy(Object.getPrototypeOf(exports)) && !Object.hasOwn(exports, property);
}

/** Of several, the one that the file unpacks the property from, or whose variable it reads that of. */
function whichWasRead(candidates: readonly Module[], reader: Module, property: string): Module | undefined {
  if (candidates.length === 1) return candidates[0];
  const text = textOfFile(reader.filename);
  const named = candidates.filter((candidate) => {
    const load = loadIn(text, candidate);
    const line = load ? text.slice(text.lastIndexOf('\n', load.index) + 1).split(/[\n;]/, 1)[0] : '';
    const words: string[] = line?.replace(/(['"]).*?\1/g, '').match(/[\w$]+/g) ?? [];
    return words.some((word) => word === property || text.includes(`${word}.${property}`));
  });
  return named.length === 1 ? named[0] : undefined;
}

function pathBetween(start: Module, end: Module, running: readonly Module[]): Module[] | undefined {
  const [from, to] = [running.indexOf(start), running.indexOf(end)];
  if (to >= from) return running.slice(from, to + 1);
  // The reader has finished loading, and one of its functions has been called.
  const paths = new Map([[start, [start]]]);
  for (const [module, path] of paths)
    for (const child of module.children) if (!paths.has(child)) paths.set(child, [...path, child]);
  return paths.get(end);
}

/** The module's first frame beyond the outermost of the module that it is loading. */
function runningRequire(module: Module, next: Module, sites: readonly CallSite[]): Link | undefined {
  const files = sites.map(fileOf);
  const inner = next.loaded ? -1 : files.lastIndexOf(next.filename);
  const site = inner < 0 ? undefined : sites[files.indexOf(module.filename, inner)];
  const frame = site && frameOf(site);
  return frame && { frame, site };
}

function writtenRequire({ filename }: Module, next: Module): Link {
  const text = textOfFile(filename);
  const { line, column } = frameAt(filename, text, loadIn(text, next)?.index ?? 0);
  return { frame: { file: filename, line, column } };
}

/** The first load whose specifier ends as the module's file does, or as a folder above that. */
function loadIn(text: string, { filename }: Module): RegExpExecArray | undefined {
  const stemOf = (name = '') => name.replace(/\.[cm]?[jt]sx?$/, '');
  const loads = [...text.matchAll(LOAD)];
  const [file, ...folders] = filename.split(/[\\/]/).reverse();
  const names =
    stemOf(file) === 'index' ? ['index', folders[0], '.', '..', ''] : [stemOf(file), ...folders.slice(0, 2)];
  return names
    .map((name) => loads.find(([, specifier = '']) => stemOf(specifier.split('/').at(-1)) === name))
    .find(Boolean);
}

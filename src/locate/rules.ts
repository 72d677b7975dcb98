// The pure parts of "whose line it is". Frames are innermost first.
import { isInNodeModules, type Frame } from '../protocol/frames';
import type { WarningText } from '../protocol/records';
import { packageNameOf } from './paths';
import type { Blame, Package, SourceFrame } from './types';

type Frames = readonly SourceFrame[];

/** A frame that its source map could not place may be a bundler's glue, so any other comes first. */
export function userFrameOf(frames: Frames): SourceFrame | undefined {
  const own = frames.filter(({ kind }) => kind === 'user');
  const isGlue = (frame: SourceFrame) =>
    frame.note !== undefined && !/is (?:missing|invalid), /.test(frame.note);
  return own.find((frame) => !isGlue(frame)) ?? own[0];
}

/** The frames that the user's frame called, or all if there is none. */
export function framesInside(frames: Frames): Frames {
  const user = userFrameOf(frames);
  return user ? frames.slice(0, frames.indexOf(user)) : frames;
}

/** An Error's own stack leads, as in Node. Where it only repeats the live one, that is deeper. */
export function leadingStack(created: Frames, live: Frames): Frames {
  const [made, emitted] = [userFrameOf(created), userFrameOf(live)];
  if (made) return made.file === emitted?.file && made.line === emitted.line ? live : created;
  return live.some(({ kind }) => kind === 'user' || kind === 'package') || created.length === 0
    ? live
    : created;
}

/** The place that a message is about. V8's own warnings start with theirs. */
export function subjectOf({ type, code, message }: WarningText): Frame | undefined {
  const typeless = code === 'MODULE_TYPELESS_PACKAGE_JSON' ? /(file:\/\/\S+)/.exec(message) : null;
  const [, file, line = 1] = typeless ?? (type === 'V8' ? /^(.+?):(\d+) /.exec(message) : null) ?? [];
  return file ? { file, line: Number(line), column: 1 } : undefined;
}

/** A path inside a package that a message of Node's resolver names, as it has no frame there. */
export function packagePathIn(message: string): string | undefined {
  return [...message.matchAll(/(?:file:\/\/|\b[a-z]:)?[\\/][^\s'"]+/gi)]
    .map(([name]) => name)
    .find(isInNodeModules);
}

/** Which imports can have raised a warning that has no frames outside Node. */
export function importTest(frames: Frames, message: string): ((specifier: string) => boolean) | undefined {
  const loading = frames.findIndex(({ name }) => name === 'compileForPublicLoader');
  const builtin = frames
    .slice(0, Math.max(0, loading))
    .filter(({ file }) => /^node:(?!internal\/)/.test(file))
    .at(-1)?.file;
  if (builtin) return (specifier) => builtin === specifier || builtin === `node:${specifier}`;
  if (message.startsWith('Importing JSON modules')) return (specifier) => specifier.endsWith('.json');
  if (message.startsWith('Importing WebAssembly')) return (specifier) => specifier.endsWith('.wasm');
  return undefined;
}

/** What the code at a position loads. In a compiled module, a `require` maps to an `import` statement. */
export function specifierAt(code: string, line: number, column: number): string | undefined {
  const loadAt = (at: number) =>
    /^(?:require\(\s*|import\b[^'"]*)['"]([^'"]+)/.exec(code.slice(at, at + 300))?.[1];
  // A loader's wrapper shifts the columns of the first line.
  const only =
    line === 1 && code.indexOf('require(') === code.lastIndexOf('require(') ? code.indexOf('require(') : -1;
  return loadAt(column - 1) ?? (only < 0 ? undefined : loadAt(only));
}

/**
 * Drops the frames of module loaders, such as a test runner's or a compiler's hook. They lie between a
 * `require('x')` and the code of x, and would otherwise be blamed for what x does.
 */
export function withoutLoaders(
  frames: Frames,
  requiredAt: (frame: SourceFrame) => string | undefined,
): Frames {
  const loaders = new Set<SourceFrame>();
  frames.forEach((caller, index) => {
    const inner = frames.slice(0, index).reverse();
    const specifier = inner.some(({ kind }) => kind === 'package') ? requiredAt(caller) : undefined;
    if (specifier === undefined) return;
    const isTarget = ({ file, package: owner, kind }: SourceFrame) =>
      kind === 'node'
        ? file === specifier || file === `node:${specifier}`
        : specifier.startsWith('.')
          ? owner?.folder === caller.package?.folder
          : owner !== undefined && owner.installedAs === packageNameOf(specifier);
    for (const frame of inner.slice(0, Math.max(0, inner.findIndex(isTarget)))) {
      if (frame.kind === 'package') loaders.add(frame);
    }
  });
  return frames.filter((frame) => !loaders.has(frame));
}

/** Outermost first. A package that was entered twice counts where it was entered last. */
export function packagesOf(frames: Frames): Package[] {
  const packages = new Map<string, Package>();
  for (const { package: owner } of frames)
    if (owner && !packages.has(owner.folder)) packages.set(owner.folder, owner);
  return [...packages.values()].reverse();
}

/** Whether code has a part in a message, or only passes on what others give it. */
export function isAuthor(name: string, code: string, message: string): boolean {
  return message.toLowerCase().includes(name.toLowerCase()) || quotesMessage(code, message);
}

/** Whether code holds three words in a row from a message. */
export function quotesMessage(code: string, message: string): boolean {
  const words = message.split(/\s+/).slice(0, 100);
  const span = Math.min(3, words.length);
  return words.some((_, i) => i + span <= words.length && code.includes(words.slice(i, i + span).join(' ')));
}

/**
 * Whose problem it is. `inside` starts with the frame that raised the warning. A warning that Node raises
 * is the doing of whoever called Node; one that a package raises, of whoever called that package.
 */
export function blameOf(inside: Frames, hasSite: boolean, wroteMessage: (owner: Package) => boolean): Blame {
  const chain = packagesOf(inside);
  const raiser = inside.find(({ kind }) => kind !== 'other')?.package;
  if (chain.length === 0) return { whose: hasSite ? 'own' : 'unknown', chain };

  let blame: Blame = { whose: raiser ? 'feature' : 'package', chain };
  if (raiser && chain.length > 1) {
    const callers = chain.slice(0, -1);
    if (wroteMessage(raiser)) blame = { whose: 'package', chain: callers, raiser };
    else if (callers.length === 1) blame = { whose: 'feature', chain: callers, raiser };
    else blame = { whose: 'package', chain: callers.slice(0, -1), raiser: callers.at(-1) };
  }
  const frame = inside.find(({ package: owner }) => owner && owner.folder === blame.chain.at(-1)?.folder);
  return { ...blame, inside: frame && { file: frame.file, line: frame.line, column: frame.column } };
}

/** The nearest async stack with a user frame, if that frame called something that can have led here. */
export function startingStack(
  stacks: readonly Frames[],
  leadsHere: (called: Package | undefined) => boolean,
) {
  const stack = stacks.find(userFrameOf);
  return stack && leadsHere(packagesOf(framesInside(stack))[0]) ? stack : undefined;
}

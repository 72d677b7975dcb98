// What can be read from the order of frames. They are innermost first.
import type { Package } from '../../project/packages';
import { packageNameOf } from '../../project/paths';
import type { SourceFrame } from './sourceFrames';

export type Frames = readonly SourceFrame[];

export const userFrameOf = (frames: Frames): SourceFrame | undefined =>
  frames.find(({ kind }) => kind === 'user');

/** The frames that the user's code called, or all if it has no frame. In a bundle, that code may have no line. */
export function framesInside(frames: Frames): Frames {
  const end = frames.findIndex(
    ({ kind, source }) => kind === 'user' || (kind === 'generated' && source !== undefined),
  );
  return end < 0 ? frames : frames.slice(0, end);
}

/** Whether it is a frame of `AsyncLocalStorage.run` or its like, which calls the function that it is given. */
export const runsInContext = ({ file }: SourceFrame): boolean =>
  /^node:.*(?:async_hooks|async_local|diagnostics_channel)/.test(file);

/** The function of Node's that the innermost package called, perhaps through an `AsyncLocalStorage`. */
export function calledFunctionOf(frames: Frames): string | undefined {
  const firstInPackage = frames.findIndex(({ kind }) => kind === 'package');
  const inNode = frames.slice(0, Math.max(0, firstInPackage));
  return inNode.filter((frame) => !runsInContext(frame)).at(-1)?.name;
}

/** An Error's own stack leads, as in Node. Where it only repeats the live one, that is deeper. */
export function leadingStack(created: Frames, live: Frames): Frames {
  const [made, emitted] = [userFrameOf(created), userFrameOf(live)];
  if (made) return made.file === emitted?.file && made.line === emitted.line ? live : created;
  return live.some(({ kind }) => kind === 'user' || kind === 'package') || created.length === 0
    ? live
    : created;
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

/** The nearest async stack with a user frame, if that frame called something that can have led here. */
export function startingStack(
  stacks: readonly Frames[],
  leadsHere: (called: Package | undefined) => boolean,
) {
  const stack = stacks.find(userFrameOf);
  return stack && leadsHere(packagesOf(framesInside(stack))[0]) ? stack : undefined;
}

export const isIn = (frame: SourceFrame, owner: Package | undefined): boolean =>
  owner !== undefined && frame.package?.folder === owner.folder;

/** The packages from the outermost to that of a frame. */
export const chainTo = (frames: Frames, frame: SourceFrame): Package[] =>
  packagesOf(frames.slice(frames.indexOf(frame)));

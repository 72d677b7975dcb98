import { isInternal, isModuleJob, looksOwn, type Frame, type Stack } from '../protocol/frames';
import { clip, isNodeDeprecation } from '../protocol/messages';
import { parseFrames } from '../protocol/stackText';
import { now } from './preload/builtins';
import { fileOf, frameOf, type CallSite } from './callSites';
import { hasDebugger, inspector } from './inspect';
import type { Occurrence } from './occurrence';
import type { Scripts } from './scripts';

/** How long a thread may spend on async stacks beyond the first of each stack that has no frame of the user's. */
const SPECULATION_MS = 100;

export interface StackKey {
  /** Up to the first frame that looks like the user's. */
  readonly site: string;
  readonly siteDepth: number;
  readonly whole: string;
  readonly hasOwnFrame: boolean;
}

/** Runs for every repeat, so it asks V8 for as little as it can. */
export function keyOf({
  sites,
  errorStack,
  opened,
}: Pick<Occurrence, 'sites' | 'errorStack' | 'opened'>): StackKey {
  let whole = errorStack ?? opened?.map(({ file, line, column }) => `${file}:${line}:${column}`).join() ?? '';
  let site: string | undefined;
  let siteDepth = sites.length;
  for (let i = 0; i < sites.length; i++) {
    const callSite = sites[i] as CallSite;
    const file = fileOf(callSite);
    if (!file || (i > 0 && isInternal(file))) continue;
    whole += `\n${file}:${callSite.getPosition()}`;
    if (site === undefined && looksOwn(file)) [site, siteDepth] = [whole, i + 1];
  }
  return { site: site ?? whole, siteDepth, whole, hasOwnFrame: site !== undefined };
}

export const isDeprecateWrapper = ({ ctor, trimmed }: Occurrence): boolean =>
  ctor !== undefined && trimmed?.().some(({ file }) => file === 'node:internal/util') === true;

/** Gathers, once for each new stack, all that the editor may need to find the user's line. */
export class StackBuilder {
  private speculated = 0;

  constructor(private readonly scripts: Scripts) {}

  /** Different calls of the user's can start the same timer in a package, and each is a site. */
  keyOf(occurrence: Occurrence): StackKey {
    const key = keyOf(occurrence);
    const starter = key.hasOwnFrame
      ? undefined
      : this.speculate()
          ?.flat()
          .find(({ file }) => looksOwn(file));
    const suffix = starter ? `\n${starter.file}:${starter.line}:${starter.column}` : '';
    return { ...key, site: key.site + suffix, whole: key.whole + suffix };
  }

  build(occurrence: Occurrence, depth: number): Stack {
    const hashes = new Map<string, string | undefined>();
    const live = [...occurrence.sites].slice(0, depth).flatMap((site) => {
      const frame = frameOf(site);
      if (!frame) return [];
      const hash = looksOwn(frame.file) ? hashOf(site) : undefined;
      if (!hashes.has(frame.file)) hashes.set(frame.file, hash);
      return this.scripts.describe(frame, hash);
    });
    const describe = (frame: Frame) => this.scripts.describe(frame, hashes.get(frame.file));

    const own = live.find(({ file }) => looksOwn(file));
    const viaImport = live.slice(0, own && live.indexOf(own)).some(({ file }) => isModuleJob(file));
    const mayBeBundled = own && this.scripts.hasMap(own.file, hashes.get(own.file));
    const async = own ? (mayBeBundled ? this.speculate() : undefined) : asyncStacks();

    return {
      frames: live,
      created: occurrence.opened?.map(describe) ?? createdFrames(occurrence.errorStack, describe),
      async: async?.map((frames) => frames.map(describe)),
      raisedBy: this.raiser(occurrence),
      declaredBy: occurrence.declaredBy && clip(occurrence.declaredBy),
      loaded: !own || viaImport ? this.scripts.loaded() : undefined,
    };
  }

  /** Whether the frames beyond the site can be left out of account. */
  isSettled({ sites }: Occurrence, { siteDepth }: StackKey): boolean {
    const site = sites[siteDepth - 1];
    const file = site && fileOf(site);
    return file !== undefined && looksOwn(file) && this.scripts.isPlain(file, hashOf(site as CallSite));
  }

  private speculate(): Frame[][] | undefined {
    if (this.speculated > SPECULATION_MS) return undefined;
    const started = now();
    const stacks = asyncStacks();
    this.speculated += now() - started;
    return stacks;
  }

  private raiser(occurrence: Occurrence): Frame | undefined {
    const trimmed = occurrence.trimmed?.() ?? [];
    const wrapped = !isNodeDeprecation(occurrence.code) && isDeprecateWrapper(occurrence);
    return (wrapped ? this.scripts.definitionBehind(occurrence.ctor) : undefined) ?? trimmed[0];
  }
}

const asyncStacks = () => (hasDebugger() ? inspector().asyncStacks() : undefined);

const hashOf = (site: CallSite) => (site as Partial<CallSite>).getScriptHash?.();

function createdFrames(text: string | undefined, describe: (frame: Frame) => Frame): Frame[] | undefined {
  if (text === undefined) return undefined;
  const frames = parseFrames(text);
  // With a formatter of the program's own, positions may or may not be mapped: the editor decides by file.
  const formatter: unknown = Reflect.get(Error, 'prepareStackTrace');
  const isCustom = typeof formatter === 'function' && formatter.name !== 'ErrorPrepareStackTrace';
  if (isCustom) return frames;
  return process.sourceMapsEnabled
    ? frames.map((frame) => ({ ...frame, mapped: true }))
    : frames.map(describe);
}

import {
  isInNodeModules,
  isInternal,
  isModuleJob,
  looksOwn,
  type Frame,
  type Stack,
} from '../../protocol/frames';
import { clip, isNodeDeprecation } from '../../protocol/messages';
import { parseFrames } from '../../protocol/stackText';
import { fileOf, frameOf, type CallSite } from '../observe/callSites';
import type { Excess } from '../observe/listeners';
import { requiredFiles } from '../observe/loads';
import { isDeprecateWrapper, type Occurrence } from '../observe/occurrence';
import { now } from '../preload/builtins';
import { cycleOf } from './cycles';
import type { FindHelp } from './debuggerHelp';
import { listenersOf, repeatedListener } from './listenerGroups';
import { LoadedPackages } from './loadedPackages';
import { programsFormatter } from './memoryMaps';
import { Scripts, type Script } from './scripts';
import { keyOf, type StackKey } from './stackKey';

/** How long a thread may spend on async stacks beyond the first of each stack that has no frame of the user's. */
const SPECULATION_MS = 100;
const MOST_LOADED = 1000;
const MOST_REQUIRED = 5000;
const WRAPPED_LENGTH = 300;

/** Gathers, once for each new stack, all that the editor may need to find the user's line. */
export class StackBuilder {
  private readonly scripts: Scripts;
  private readonly packages = new LoadedPackages();
  private speculated = 0;
  private listed = '';
  private listedRequired = '';

  constructor(
    private readonly findHelp: FindHelp,
    fault: (cause: string) => void,
  ) {
    this.scripts = new Scripts(findHelp, fault);
  }

  /** Different calls of the user's can start the same timer in a package, and each is a site. */
  keyOf(occurrence: Occurrence): StackKey {
    const key = withExcess(withSuspicion(keyOf(occurrence), occurrence), occurrence);
    const async = key.hasOwnFrame ? undefined : this.speculate();
    if (!async) return key;
    const starter = async.flat().find(({ file }) => looksOwn(file));
    const suffix = starter ? `\n${starter.file}:${starter.line}:${starter.column}` : '';
    return { ...key, site: key.site + suffix, whole: key.whole + suffix, async };
  }

  build(occurrence: Occurrence, key: StackKey, depth: number): Stack {
    const { suspicion } = occurrence;
    const scripts = new Map<string, Script>();
    const describe = (frame: Frame, site?: CallSite) => {
      const script = scripts.get(frame.file) ?? this.scripts.scriptOf(frame.file, site);
      scripts.set(frame.file, script);
      return script.describe(frame, site);
    };
    const describeAll = (frames: readonly Frame[]) => frames.map((frame) => describe(frame));
    const describeSite = (site: CallSite) => {
      const frame = frameOf(site);
      return frame ? describe(frame, site) : [];
    };
    const live = [
      ...(occurrence.frames ?? []),
      ...[...occurrence.sites].slice(0, depth).flatMap(describeSite),
    ];

    const own = live.find(({ file }) => looksOwn(file));
    const viaImport = live.slice(0, own && live.indexOf(own)).some(({ file }) => isModuleJob(file));
    const mayBeBundled = own !== undefined && scripts.get(own.file)?.hasMap === true;
    const async =
      key.async ?? (mayBeBundled ? this.speculate() : own ? undefined : this.findHelp()?.asyncStacks());
    // Nothing but the line itself is needed where the user's plain file called `emitWarning`.
    const isPlainCall =
      own !== undefined && own === live[0] && !occurrence.ctor && scripts.get(own.file)?.isPlain;

    return {
      frames: live,
      created: occurrence.opened
        ? describeAll(occurrence.opened)
        : createdFrames(occurrence.errorStack, describeAll),
      async: async?.map(describeAll),
      rejected: createdFrames(occurrence.rejection, describeAll),
      cycle: cycleOf(occurrence.message, occurrence.sites)?.map(({ frame, site }) => describe(frame, site)),
      packages: !own || live.some(({ file }) => isInNodeModules(file)) ? this.packages.news() : undefined,
      ...this.raiserOf(occurrence),
      ...(occurrence.excess && this.describeExcess(occurrence.excess, describe)),
      suspicion: suspicion && { ...suspicion, reads: suspicion.reads && describeAll(suspicion.reads) },
      declaredBy: occurrence.declaredBy && clip(occurrence.declaredBy),
      loaded: isPlainCall
        ? undefined
        : this.newlyListed(this.loadedScripts(viaImport || (!own && !hasOwnCommonJsEntry()))),
    };
  }

  /** Whether the frames beyond the site can be left out of account. */
  isSettled({ sites }: Occurrence, { siteDepth }: StackKey): boolean {
    const site = sites[siteDepth - 1];
    const file = site && fileOf(site);
    return file !== undefined && looksOwn(file) && this.scripts.scriptOf(file, site).isPlain;
  }

  private speculate(): Frame[][] | undefined {
    const help = this.speculated > SPECULATION_MS ? undefined : this.findHelp();
    if (!help) return undefined;
    const started = now();
    const stacks = help.asyncStacks();
    this.speculated += now() - started;
    return stacks;
  }

  private raiserOf(occurrence: Occurrence): Pick<Stack, 'raisedBy' | 'wrapped'> {
    const trimmed = occurrence.trimmed?.() ?? [];
    const [raisedBy] = trimmed;
    // A package that wraps `emitWarning` stands above Node's frame, and has raised nothing.
    if (isNodeDeprecation(occurrence.code))
      return { raisedBy: trimmed.find(({ file }) => isInternal(file)) ?? raisedBy };
    return { raisedBy, wrapped: isDeprecateWrapper(occurrence) ? sourceBehind(occurrence.ctor) : undefined };
  }

  private describeExcess(
    excess: Excess,
    describe: (frame: Frame) => Frame,
  ): Pick<Stack, 'listeners' | 'required'> {
    const help = this.findHelp();
    const listeners = listenersOf(excess, (listener) => {
      const frame = help?.placeOfFunction(listener);
      return frame && describe(frame);
    });
    // The stack shows where a lone group comes from.
    if (listeners.groups.length === 1) return { listeners };
    const required = requiredFiles()
      .filter((file) => isInNodeModules(file) && /\.c?js$/.test(file))
      .slice(0, MOST_REQUIRED);
    const text = required.join('\n');
    const isKnown = text === this.listedRequired;
    this.listedRequired = text;
    return { listeners, required: isKnown ? undefined : required };
  }

  /** The reader keeps a stream's last list, so an equal one need not be written again. */
  private newlyListed(scripts: string[]): string[] | undefined {
    const text = scripts.join('\n');
    if (text === this.listed) return undefined;
    this.listed = text;
    return scripts;
  }

  /** Only a debugger can list ES modules, and that is slow. Without them, the editor follows imports from the entry. */
  private loadedScripts(withModules: boolean): string[] {
    const names = (withModules ? this.findHelp()?.scriptNames() : undefined) ?? requiredFiles();
    const files = names.filter(
      (name) => looksOwn(name) && /^(?:file:|[\\/]|\w:)/.test(name) && name.length < 500,
    );
    return [...new Set(files)].slice(0, MOST_LOADED);
  }
}

/** `require.cache` and the imports of its files then show the user's code. A tool, or an ES module, may load any file. */
function hasOwnCommonJsEntry(): boolean {
  const main = Reflect.get(process, 'mainModule') as { readonly filename?: string } | undefined;
  return looksOwn(main?.filename ?? 'node:');
}

/** A suspicion is part of its stack's record, so Node's own warning from the same call may not share that. */
function withSuspicion(key: StackKey, { suspicion }: Occurrence): StackKey {
  if (!suspicion) return key;
  const suffix = `\n${suspicion.sighting} ${suspicion.id}`;
  return { ...key, site: key.site + suffix, whole: key.whole + suffix };
}

function withExcess(key: StackKey, { excess }: Occurrence): StackKey {
  if (!excess) return key;
  const suffix = `\n${String(excess.event)}\n${repeatedListener(excess)}`;
  return { ...key, site: key.site + suffix, whole: key.whole + suffix };
}

/** `util.deprecate` makes the function that it wraps the prototype of the wrapper, unless told not to. */
function sourceBehind(wrapper: unknown): string {
  const source = Function.prototype.toString.call(Object.getPrototypeOf(wrapper));
  return source.endsWith('{ [native code] }') ? '' : source.slice(0, WRAPPED_LENGTH);
}

function createdFrames(
  text: string | undefined,
  describeAll: (frames: Frame[]) => Frame[],
): Frame[] | undefined {
  if (text === undefined) return undefined;
  const frames = parseFrames(text);
  // With a formatter of the program's own, positions may or may not be mapped: the editor decides by file.
  if (programsFormatter()) return frames;
  return process.sourceMapsEnabled
    ? frames.map((frame) => ({ ...frame, mapped: true }))
    : describeAll(frames);
}

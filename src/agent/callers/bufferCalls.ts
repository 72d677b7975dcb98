// `Buffer()` calls `Buffer.alloc` or `Buffer.from`, and only a stack tells such a call from the program's own.
// Those are not deprecated, and must not stay slow. So the taps come off once no loaded file has a call left to see.
import { isInternal, looksOwn } from '../../protocol/frames';
import { withArgumentsTapped } from '../observe/argumentTaps';
import { callSites, fileOf, type AnyFunction, type CallSite } from '../observe/callSites';
import { onImport, onRequire } from '../observe/loads';
import { hasPendingDeprecations } from '../observe/quietCallers';
import { withoutTexts } from '../observe/sourceText';
import { hasTailCalls } from '../observe/tailCall';
import { withCallsTapped, type OnUse } from '../preload/taps';
import { textOfFile } from '../record/diskScripts';
import type { CallCounter, CallersHost } from './callCounter';

/** The first review is early, as V8 no longer inlines a call of a hot loop at which it has seen a proxy. */
const CALLS_BETWEEN_REVIEWS = { first: 12, most: 1000 };
const NAMES = ['alloc', 'from'] as const;
type Name = (typeof NAMES)[number];

// `Buffer` itself stays: Node and packages compare a buffer's constructor with it.
const methods = Buffer as unknown as Record<Name, AnyFunction>;

export class BufferCalls {
  private readonly originals = { alloc: methods.alloc, from: methods.from };
  private taps: { readonly proxies: Record<Name, AnyFunction>; readonly calls: CallCounter } | undefined;
  private isWatching = false;
  /** Somebody's spy or patch has stood in a tap's place, so a call may have gone by. */
  private wasCovered = false;
  private sinceReview = 0;
  private reviewAfter = CALLS_BETWEEN_REVIEWS.first;
  /** How many calls of `Buffer()` each of the user's loaded files has. They are counted on first need. */
  private readonly written = new Map<string, number | undefined>();
  /** The positions of those that have run. */
  private readonly seen = new Map<string, Set<number>>();

  /** Before the program runs. */
  constructor(private readonly host: CallersHost) {
    onRequire(({ file }) => this.loaded(file));
    onImport((url) => this.loaded(url));
  }

  /** After Node's warning. */
  start(calls: CallCounter, onUse: OnUse): void {
    const onCall = (name: Name, hook: AnyFunction, mayBeBuffers = true) => {
      if (!this.isWatching || this.host.guard.isBusy()) return;
      // Below somebody's spy, the call that `Buffer()` makes looks like any other.
      if (methods[name] !== proxies[name])
        this.wasCovered ||= this.host.guard(() => isBelowBuffer(hook)) ?? true;
      if (mayBeBuffers) onUse(hook);
      if (++this.sinceReview >= this.reviewAfter) this.host.guard(() => this.review(calls));
    };
    const { alloc, from } = this.originals;
    const proxies = {
      alloc: withCallsTapped(alloc, (hook) => onCall('alloc', hook)),
      from: hasTailCalls()
        ? withArgumentsTapped(from, (args, hook) => onCall('from', hook, args.length === 3))
        : withCallsTapped(from, (hook) => onCall('from', hook)),
    };
    this.taps = { proxies, calls };
    calls.undos.push(() => this.setWatching(false));
    this.setWatching(true);
  }

  /** Takes note of a call of `Buffer()` that has run. */
  saw(sites: readonly CallSite[]): void {
    const caller = sites.find((site) => !isInternal(fileOf(site) ?? 'node:'));
    const file = caller && fileOf(caller);
    if (file) this.seen.set(file, (this.seen.get(file) ?? new Set<number>()).add(caller.getPosition()));
  }

  finish(): void {
    const { taps } = this;
    if (!taps || !this.isWatching) return;
    const isCovered = this.wasCovered || NAMES.some((name) => methods[name] !== taps.proxies[name]);
    if (isCovered && this.mayHaveUnseenCall())
      taps.calls.giveUp('the program replaced Buffer.alloc or Buffer.from');
  }

  private loaded(file: string): void {
    if (!looksOwn(file)) return;
    this.written.set(file, undefined);
    const isResting = this.taps !== undefined && !this.isWatching && !this.taps.calls.isOver;
    if (isResting) this.host.guard(() => this.callsWrittenIn(file) > 0 && this.setWatching(true));
  }

  private review(calls: CallCounter): void {
    this.sinceReview = 0;
    this.reviewAfter = Math.min(2 * this.reviewAfter, CALLS_BETWEEN_REVIEWS.most);
    if (this.mayHaveUnseenCall()) return;
    this.setWatching(false);
    this.wasCovered = false;
    for (const counter of calls.counters) this.host.recorder.tallies.setAtLeast(counter);
  }

  private mayHaveUnseenCall(): boolean {
    // Node then warns inside packages too, where one call can have many lines of the user's that lead to it.
    if (hasPendingDeprecations) return true;
    // As in a test runner's sandbox, whose files we are not told of.
    const hasOtherLoader = [...this.seen.keys()].some((file) => !this.written.has(file));
    const hasUnseenCall = (file: string) => this.callsWrittenIn(file) > (this.seen.get(file)?.size ?? 0);
    return hasOtherLoader || [...this.written.keys()].some(hasUnseenCall);
  }

  private callsWrittenIn(file: string): number {
    const count = this.written.get(file) ?? callsIn(textOfFile(file));
    this.written.set(file, count);
    return count;
  }

  private setWatching(isWatching: boolean): void {
    const { originals, taps } = this;
    if (!taps) return;
    this.isWatching = isWatching;
    const [before, after] = isWatching ? [originals, taps.proxies] : [taps.proxies, originals];
    for (const name of NAMES) {
      if (methods[name] === before[name]) Reflect.set(methods, name, after[name]);
      else if (isWatching) this.wasCovered ||= methods[name] !== after[name];
    }
  }
}

const SPY_DEPTH = 12;

const isBelowBuffer = (hook: AnyFunction) =>
  callSites(hook, SPY_DEPTH).some(
    (site) => fileOf(site) === 'node:buffer' && site.getFunctionName() === 'Buffer',
  );

const CALL = /\bBuffer\s*\(/g;

const callsIn = (text: string) => (text.search(CALL) < 0 ? 0 : (withoutTexts(text).match(CALL)?.length ?? 0));

import { LIMITS } from '../../protocol/limits';
import { clip, fold } from '../../protocol/messages';
import { OTHER_MESSAGES, type AgentRecord, type Notice, type WarningText } from '../../protocol/records';
import type { Guard } from '../observe/guard';
import type { Occurrence, OccurrenceSink } from '../observe/occurrence';
import type { RepeatCounter } from '../observe/repeat';
import type { FindHelp } from './debuggerHelp';
import { ListenerGrowth } from './listenerGrowth';
import { OnceOnly, type WatchCallers } from './onceOnly';
import type { Outbox } from './outbox';
import type { StackKey } from './stackKey';
import { StackBuilder } from './stacks';
import { Tallies, type Counter } from './tallies';

const MOST_FAULTS = 100;
const NAME_LENGTH = 200;
/** In a bundle or a compiled file, so many calls have their whole stack taken before the site alone is trusted. */
const UNSETTLED_CALLS = 200;

/** What has been recorded at one site. Limits apply to each by itself, so a noisy one cannot use up the room of others. */
interface Ledger {
  readonly stacks: Map<string, number>;
  readonly messages: Set<string>;
  readonly counters: Map<string, Counter>;
  /** One stack stands for all that lead here. */
  readonly isSettled: boolean;
  bytes: number;
}

/** Turns occurrences into records: each new stack and message in full, and each repeat as a count. */
export class Recorder implements OccurrenceSink {
  readonly tallies: Tallies;
  readonly growth: ListenerGrowth;
  private readonly builder: StackBuilder;
  private readonly onceOnly: OnceOnly;
  private readonly ledgers = new Map<string, Ledger>();
  private readonly notices = new Set<Notice>();
  private readonly faults = new Set<string>();
  private nextId = 1;
  private bytes = 0;
  private streak: { readonly counter: Counter; readonly message: string; readonly from: number } | undefined;

  constructor(
    private readonly outbox: Outbox,
    private readonly findHelp: FindHelp,
    watchCallers: WatchCallers,
    guard: Guard,
  ) {
    this.tallies = new Tallies(outbox, guard, () => this.notice('countsLate'));
    this.growth = new ListenerGrowth(this.tallies, guard);
    this.onceOnly = new OnceOnly(watchCallers, this.tallies);
    this.builder = new StackBuilder(findHelp, (cause) => this.fault(cause));
  }

  record(occurrence: Occurrence): RepeatCounter | undefined {
    const key = this.builder.keyOf(occurrence);
    const ledger = this.ledgerOf(key, occurrence);
    const stack = ledger && this.stackOf(ledger, key, occurrence);
    const counter = ledger && stack !== undefined ? this.count(ledger, stack, occurrence) : undefined;
    if (!counter) return undefined;
    if (occurrence.excess) this.growth.watch(counter, occurrence.excess);

    const help = this.findHelp();
    help?.rest();
    help?.pauseIfWanted(counter, occurrence);
    const repeats = ledger && this.repeatsOf(ledger, key, counter, occurrence);
    if (!repeats || !help) return repeats;
    // Once pausing is on, any repeat may have to pause.
    return { ...repeats, hasRoom: () => !help.mayPause && repeats.hasRoom() };
  }

  private repeatsOf(
    ledger: Ledger,
    key: StackKey,
    counter: Counter,
    occurrence: Occurrence,
  ): RepeatCounter | undefined {
    // A sample would miss the one call elsewhere, which Node does not report either.
    const isEachChecked = occurrence.isUnreported === true || occurrence.suspicion !== undefined;
    if (isEachChecked && (ledger.isSettled || counter.count > UNSETTLED_CALLS))
      return this.tallies.repeatsOf(counter, key.siteDepth);
    if (!ledger.isSettled) return undefined;
    return this.tallies.repeatsOf(counter, this.isUnbrokenFlood(counter, occurrence) ? 0 : key.siteDepth);
  }

  notice(notice: Notice): void {
    if (this.notices.has(notice)) return;
    this.notices.add(notice);
    this.outbox.add({ kind: 'notice', notice });
    this.outbox.flush();
  }

  fault(cause: string): void {
    if (this.faults.has(cause) || this.faults.size >= MOST_FAULTS) return;
    this.faults.add(cause);
    this.outbox.add({ kind: 'fault', cause: clip(cause) });
    this.outbox.flush();
  }

  /** A hook did not take, or has been lost, so warnings may be missing. */
  hookFailed(cause: string): void {
    this.notice('hookFailed');
    this.fault(`could not see all, as ${cause}.`);
  }

  /** A stack for each repeat would slow a flood down, so a long one has only a sample of its stacks taken. */
  private isUnbrokenFlood(counter: Counter, { message }: WarningText): boolean {
    if (this.streak?.counter !== counter || this.streak.message !== message) {
      this.streak = { counter, message, from: counter.count };
    }
    const isFlood = counter.count - this.streak.from >= LIMITS.checkedRepeats;
    if (isFlood) this.notice('repeatsSampled');
    return isFlood;
  }

  private count(ledger: Ledger, stack: number, occurrence: Occurrence): Counter | undefined {
    const text = this.admit(ledger, this.clipped(occurrence));
    const { isUnreported } = occurrence;
    const counterKey = `${stack}\n${isUnreported}\n${messageKey(text)}`;
    const known = ledger.counters.get(counterKey);
    if (known) {
      if (known.message !== text.message) known.varied = true;
      known.count++;
      this.onceOnly.repeated(occurrence, known);
      this.tallies.update(known);
      return known;
    }
    if (this.isFull()) return undefined;

    const counter: Counter = { id: this.nextId++, message: text.message, count: 1 };
    this.onceOnly.classify(occurrence, counter);
    ledger.counters.set(counterKey, counter);
    ledger.messages.add(messageKey(text));
    const { id, atLeast, hiddenCallers } = counter;
    this.add(ledger, { kind: 'warning', id, stack, ...text, atLeast, hiddenCallers, isUnreported });
    this.outbox.flush();
    return counter;
  }

  private ledgerOf(key: StackKey, occurrence: Occurrence): Ledger | undefined {
    let ledger = this.ledgers.get(key.site);
    if (ledger) return ledger;
    if (this.ledgers.size >= LIMITS.sites) this.notice('sitesCut');
    else if (!this.isFull()) {
      const isSettled = this.builder.isSettled(occurrence, key);
      ledger = { stacks: new Map(), messages: new Set(), counters: new Map(), isSettled, bytes: 0 };
      this.ledgers.set(key.site, ledger);
    }
    return ledger;
  }

  private stackOf(ledger: Ledger, key: StackKey, occurrence: Occurrence): number | undefined {
    const whole = ledger.isSettled ? key.site : key.whole;
    const known = ledger.stacks.get(whole);
    if (known !== undefined) return known;

    const crowded = ledger.stacks.size >= LIMITS.stacksPerSite || ledger.bytes > LIMITS.bytesPerSite;
    const name = crowded ? key.site : whole;
    let id = ledger.stacks.get(name);
    if (crowded) this.notice('stacksCut');
    if (id === undefined && !this.isFull()) {
      if (occurrence.sites.length >= LIMITS.frames && !occurrence.suspicion) this.notice('framesCut');
      const stack = this.builder.build(occurrence, key, crowded ? key.siteDepth : LIMITS.frames);
      id = this.nextId++;
      ledger.stacks.set(name, id);
      this.add(ledger, { kind: 'stack', id, ...stack });
    }
    return id;
  }

  private clipped({ type, code, message, detail }: WarningText): WarningText {
    if (Math.max(message.length, detail?.length ?? 0) > LIMITS.messageLength) this.notice('messageCut');
    return {
      type: clip(type, NAME_LENGTH),
      code: code && clip(code, NAME_LENGTH),
      message: clip(message),
      detail: detail && clip(detail),
    };
  }

  private admit(ledger: Ledger, text: WarningText): WarningText {
    const hasRoom = ledger.messages.size < LIMITS.messagesPerSite && ledger.bytes <= LIMITS.bytesPerSite;
    if (hasRoom || ledger.messages.has(messageKey(text))) return text;
    this.notice('messagesCut');
    return { type: 'Warning', message: OTHER_MESSAGES };
  }

  private isFull(): boolean {
    const full = this.bytes > LIMITS.warningBytesPerProcess;
    if (full) this.notice('bytesCut');
    return full;
  }

  private add(ledger: Ledger, record: AgentRecord): void {
    const size = this.outbox.add(record);
    ledger.bytes += size;
    this.bytes += size;
  }
}

const messageKey = ({ type, code, message }: WarningText) => `${type}\n${code}\n${fold(message)}`;

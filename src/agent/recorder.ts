import { LIMITS } from '../protocol/limits';
import { clip, fold } from '../protocol/messages';
import { OTHER_MESSAGES, type AgentRecord, type Notice, type WarningText } from '../protocol/records';
import type { CallSite } from './callSites';
import type { Occurrence } from './occurrence';
import type { Outbox } from './outbox';
import { Scripts } from './scripts';
import { keyOf, StackBuilder, type StackKey } from './stacks';
import { Tallies, type Entry } from './tallies';

const MOST_FAULTS = 100;
const NAME_LENGTH = 200;

/** Limits apply to each site by itself, so that a noisy one cannot use up the room of others. */
interface Site {
  readonly stacks: Map<string, number>;
  readonly messages: Set<string>;
  readonly entries: Map<string, Entry>;
  /** One stack stands for all that lead here. */
  readonly isSettled: boolean;
  bytes: number;
}

/** Turns occurrences into records: each new stack and message in full, and each repeat as a count. */
export class Recorder {
  readonly tallies: Tallies;
  private readonly builder = new StackBuilder(new Scripts((cause) => this.fault(cause)));
  private readonly sites = new Map<string, Site>();
  private readonly notices = new Set<Notice>();
  private readonly faults = new Set<string>();
  private nextId = 1;
  private bytes = 0;
  private last: { readonly text: WarningText; readonly key: StackKey; readonly entry: Entry } | undefined;

  constructor(readonly outbox: Outbox) {
    this.tallies = new Tallies(outbox, () => this.notice('countsLate'));
  }

  /** `isPartial` is asked of each new entry: could there be occurrences that will not be seen? */
  record(occurrence: Occurrence, isPartial: (entry: Entry) => boolean): Entry | undefined {
    const key = this.builder.keyOf(occurrence);
    const site = this.siteOf(key, occurrence);
    const stack = site && this.stackOf(site, key, occurrence);
    if (!site || stack === undefined) return undefined;

    const text = this.admit(site, this.clipped(occurrence));
    const entryKey = `${stack}\n${messageKey(text)}`;
    let entry = site.entries.get(entryKey);
    if (entry) {
      if (entry.message !== text.message) entry.varied = true;
      this.repeat(entry);
    } else {
      if (this.isFull()) return undefined;
      entry = { id: this.nextId++, message: text.message, count: 1 };
      entry.atLeast = isPartial(entry) || undefined;
      site.entries.set(entryKey, entry);
      site.messages.add(messageKey(text));
      this.add(site, { kind: 'warning', id: entry.id, stack, ...text, atLeast: entry.atLeast });
      this.outbox.flush();
    }
    const { type, code, message } = occurrence;
    this.last = site.isSettled ? { text: { type, code, message }, key, entry } : undefined;
    return entry;
  }

  /** Counts an immediate repeat, for which the few frames up to the site are enough. */
  recordRepeat(text: WarningText, sitesUpTo: (depth: number) => readonly CallSite[]): Entry | undefined {
    const { last } = this;
    const isRepeat =
      last &&
      isSame(last.text, text) &&
      keyOf({ sites: sitesUpTo(last.key.siteDepth) }).site === last.key.site;
    return isRepeat ? this.repeat(last.entry) : undefined;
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

  private repeat(entry: Entry): Entry {
    entry.count++;
    this.tallies.update(entry);
    return entry;
  }

  private siteOf(key: StackKey, occurrence: Occurrence): Site | undefined {
    let site = this.sites.get(key.site);
    if (site) return site;
    if (this.sites.size >= LIMITS.sites) this.notice('sitesCut');
    else if (!this.isFull()) {
      const isSettled = this.builder.isSettled(occurrence, key);
      site = { stacks: new Map(), messages: new Set(), entries: new Map(), isSettled, bytes: 0 };
      this.sites.set(key.site, site);
    }
    return site;
  }

  private stackOf(site: Site, key: StackKey, occurrence: Occurrence): number | undefined {
    const whole = site.isSettled ? key.site : key.whole;
    const known = site.stacks.get(whole);
    if (known !== undefined) return known;

    const crowded = site.stacks.size >= LIMITS.stacksPerSite || site.bytes > LIMITS.bytesPerSite;
    const name = crowded ? key.site : whole;
    let id = site.stacks.get(name);
    if (crowded) this.notice('stacksCut');
    if (id === undefined && !this.isFull()) {
      if (occurrence.sites.length >= LIMITS.frames) this.notice('framesCut');
      const stack = this.builder.build(occurrence, crowded ? key.siteDepth : LIMITS.frames);
      id = this.nextId++;
      site.stacks.set(name, id);
      this.add(site, { kind: 'stack', id, ...stack });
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

  private admit(site: Site, text: WarningText): WarningText {
    const hasRoom = site.messages.size < LIMITS.messagesPerSite && site.bytes <= LIMITS.bytesPerSite;
    if (hasRoom || site.messages.has(messageKey(text))) return text;
    this.notice('messagesCut');
    return { type: 'Warning', message: OTHER_MESSAGES };
  }

  private isFull(): boolean {
    const full = this.bytes > LIMITS.warningBytesPerProcess;
    if (full) this.notice('bytesCut');
    return full;
  }

  private add(site: Site, record: AgentRecord): void {
    const size = this.outbox.add(record);
    site.bytes += size;
    this.bytes += size;
  }
}

const isSame = (a: WarningText, b: WarningText) =>
  a.message === b.message && a.type === b.type && a.code === b.code;

const messageKey = ({ type, code, message }: WarningText) => `${type}\n${code}\n${fold(message)}`;

import type { Location } from '../locate/types';
import { LIMITS } from '../protocol/limits';
import type { Growth } from '../protocol/listeners';
import { fold } from '../protocol/messages';
import { OTHER_MESSAGES, type Notice, type Origin, type Tally, type WarningText } from '../protocol/records';
import type { Caveat } from '../protocol/removals';
import type { Report, RunStart } from '../protocol/runs';
import type { Since } from './since';
import { keysForTwin, keysOfTwin } from './twins';

const MOST_ORIGINS = 1000;

/** A check for a later Node. */
export interface Check {
  readonly target: number;
  readonly caveats: Map<string, Caveat>;
  /** Set if the command was to run on that Node too. */
  readonly tried?: {
    /** The path of its binary. */
    readonly node: string;
    readonly verdict: string;
    /** Both runs came to their end, so what this check lacks has gone. */
    readonly isWhole: boolean;
  };
}

/** A warning within one run, at the place where it was found. */
export interface RunWarning extends WarningText {
  readonly id: string;
  /** Type, code and message, without numbers and ids. */
  readonly gist: string;
  readonly origins: Set<Origin>;
  readonly isNew: boolean;
  location: Location;
  count: number;
  varied?: boolean;
  /** The latest tallies of those of its reports that are lower bounds. */
  readonly bounds: Set<Tally>;
  /** The latest of each of its reports that has one. */
  readonly growths: Set<Growth>;
  consoleOnly: boolean;
  isUnreported: boolean;
  since?: Since;
}

const gistOf = ({ type, code, message }: WarningText) => `${type}\n${code ?? ''}\n${fold(message)}`;

/** One line can lead into two packages that are each at fault, and neither may hide the other. */
export function placeKey({ site, chain, whose }: Location): string {
  const culprit = whose === 'package' || !site ? (chain.at(-1)?.folder ?? '') : '';
  return site ? `${site.file}\n${site.line}:${site.column}\n${culprit}` : culprit;
}

const signatureOf = (gist: string, { site }: Location): string =>
  `${gist}\n${site?.file ?? ''}\n${site?.call.replace(/\s/g, '') ?? ''}`;

/** The warnings of one launch. */
export class Run {
  readonly entries = new Map<string, RunWarning>();
  readonly notices = new Set<Notice>();
  /** What identifies each warning from one run to the next, though its line may have moved. */
  private readonly signatures = new Set<string>();
  private readonly messagesAt = new Map<string, number>();
  check: Check | undefined;
  /** The version of the latest process that has written a record. */
  node: string | undefined;
  ended = false;
  /** How many reports are still with the locator. */
  unlocated = 0;
  /** When it last raised a warning that it did not have. */
  seenAt = Date.now();

  constructor(
    readonly start: RunStart,
    private readonly previous: ReadonlySet<string> | undefined,
  ) {}

  /** The entry that a report counts towards, unless the run is full. */
  entryFor(report: Report, location: Location): RunWarning | undefined {
    const place = placeKey(location);
    // A file may be edited while a run goes on, and another call then be in the same place.
    const keyOf = (text: WarningText) => `${gistOf(text)}\n${place}\n${location.site?.call ?? ''}`;
    let text = location.text ?? report;
    const messages = this.messagesAt.get(place) ?? 0;
    const isCrowded = messages >= (location.site ? LIMITS.messagesPerSite : 10 * LIMITS.messagesPerSite);
    if (isCrowded && !this.entries.has(keyOf(text))) {
      this.notices.add('messagesCut');
      text = { type: 'Warning', message: OTHER_MESSAGES };
    }

    const key = keyOf(text);
    let entry = this.entries.get(key);
    if (!entry) {
      if (this.entries.size >= LIMITS.sites) {
        this.notices.add('sitesCut');
        return undefined;
      }
      entry = this.newEntry(key, text, location);
      this.entries.set(key, entry);
      this.messagesAt.set(place, messages + 1);
      this.seenAt = Date.now();
    }
    if (entry.origins.size < MOST_ORIGINS) entry.origins.add(report.origin);
    if (entry.message !== text.message) entry.varied = true;
    if (report.source === 'agent') entry.consoleOnly = false;
    if (!report.isUnreported || location.breakage) entry.isUnreported = false;
    return entry;
  }

  /** What the next run of this configuration does not call new. A run that failed may have stopped before old ones. */
  get known(): string[] {
    return [...this.signatures, ...(this.notices.has('runFailed') ? (this.previous ?? []) : [])];
  }

  /** Takes an entry that was made elsewhere. */
  add(entry: RunWarning): void {
    this.entries.set(entry.id, entry);
    this.remember(entry);
  }

  clear(): void {
    this.entries.clear();
    this.notices.clear();
    this.check = undefined;
    this.messagesAt.clear();
  }

  private newEntry(id: string, text: WarningText, location: Location): RunWarning {
    const { type, code, message, detail } = text;
    const gist = gistOf(text);
    const signatures = [signatureOf(gist, location), ...keysOfTwin({ ...location, type, code, message })];
    const isNew = this.previous !== undefined && !signatures.some((each) => this.previous?.has(each));
    const entry: RunWarning = {
      id,
      gist,
      type,
      code,
      message,
      detail,
      location,
      isNew,
      origins: new Set(),
      count: 0,
      bounds: new Set(),
      growths: new Set(),
      consoleOnly: true,
      isUnreported: true,
    };
    this.remember(entry);
    return entry;
  }

  private remember({ gist, location, type, code, message }: RunWarning): void {
    this.signatures.add(signatureOf(gist, location));
    for (const key of keysForTwin({ ...location, type, code, message })) this.signatures.add(key);
  }
}

/** Replaces a report's last tally with its new one. */
export function addTally(entry: RunWarning, tally: Tally, counted: Tally): void {
  entry.count += tally.count - counted.count;
  entry.varied ||= tally.varied;
  entry.bounds.delete(counted);
  if (tally.atLeast) entry.bounds.add(tally);
  if (counted.growth) entry.growths.delete(counted.growth);
  if (tally.growth) entry.growths.add(tally.growth);
}

// Who holds an emitter's listeners, and what became of them.
import * as path from 'node:path';
import { nobodyLeaks, trendOf } from '../../guidance/leaks';
import type { Holder, Leak } from '../../locate/listeners/leak';
import { packageLabel, type SourceFrame, type Warning } from '../../model/warning';

export type { Holder };
type Relative = (file: string) => string;

/** A line of text names only the largest holders. */
const MOST_NAMED = 6;

/** As in `grew to 347, and is still there`. */
export function growthLabel(warning: Warning): string | undefined {
  const { leak, growth } = warning;
  if (!leak || !growth) return undefined;
  const { peak, left } = growth;
  const rise = peak > leak.count ? `grew to ${peak}` : undefined;
  const labels = {
    unseen: rise,
    collected: `reached ${peak}, and the emitter was then collected`,
    fell: `${rise ? `${rise}, and ` : ''}fell back to ${left}`,
    grew: `${rise}, and ${left === peak ? 'is still there' : `is still at ${left}`}`,
    levelled: `levelled off at ${left}`,
    stayed: left === peak ? `stayed at ${peak}` : `is still at ${left}`,
  };
  return labels[trendOf(warning)];
}

/** Whether it is a leak. It follows Node's message, whose full stop may be missing. */
export function leakVerdict(warning: Warning): string {
  const growth = growthLabel(warning);
  const sentences = [
    nobodyLeaks(warning) && 'Nobody leaks: the listeners come from many places',
    growth && `The count ${growth}`,
  ].filter(Boolean);
  if (sentences.length === 0) return '';
  return `${warning.message.trim().endsWith('.') ? '' : '.'} ${sentences.join('. ')}`;
}

export function placeLabel(place: SourceFrame, relative: Relative = (file) => path.basename(file)): string {
  return place.package ? packageLabel(place.package) : `${relative(place.file)}:${place.line}`;
}

/** As in `10 from jobs.js:2`. `show` words a place, and `quote` any other text. */
export function holderLabel(
  { count, places, feature, name }: Holder,
  show: (place: SourceFrame) => string = placeLabel,
  quote: (text: string) => string = String,
): string {
  const where = [...new Set(places.map((place) => show(place)))].join(' or ');
  const unknown = `an unknown place${name && ` (${name})`}`;
  return where
    ? `${count} from ${where}${feature ? ` through ${quote(feature)}` : ''}`
    : `${count} from ${quote(feature ?? unknown)}`;
}

/** As in `Listeners at the warning: 10 from jobs.js:2, 1 from exit-hook 2.2.1.` */
export function holdersText(
  { leak }: Warning,
  show?: (place: SourceFrame) => string,
  quote: (text: string) => string = String,
): string | undefined {
  if (!leak) return undefined;
  const eventsByText = new Map<string, string[]>();
  for (const each of eventsOf(leak)) {
    const named = each.holders.slice(0, MOST_NAMED);
    const rest = named.reduce((left, { count }) => left - count, each.count);
    const labels = named.map((holder) => holderLabel(holder, show, quote));
    const text = `${labels.join(', ')}${rest > 0 ? `, and ${rest} more` : ''}`;
    eventsByText.set(text, [...(eventsByText.get(text) ?? []), each.event ?? 'a symbol']);
  }
  const texts = [...eventsByText].map(([text, events]) =>
    eventsByText.size > 1 ? `for ${quote(events.join(', '))}: ${text}` : text,
  );
  const [shown, rest] = [texts.slice(0, MOST_NAMED), texts.length > MOST_NAMED ? '; and more' : ''];
  return `Listeners at the warning${texts.length > 1 ? ',' : ':'} ${shown.join('; ')}${rest}.`;
}

const eventsOf = (leak: Leak | undefined): Leak[] => (leak ? [leak, ...(leak.variants ?? [])] : []);

/** Those of each event that the warning stands for. One that holds the same number of several is listed once. */
export function allHolders({ leak }: Warning): Holder[] {
  const [shown, ...others] = eventsOf(leak);
  const holders = [...(shown?.holders ?? [])];
  const keyOf = (holder: Holder) => holderLabel(holder, ({ file, line }) => `${file}:${line}`);
  for (const holder of others.flatMap((each) => each.holders))
    if (!holders.some((known) => keyOf(known) === keyOf(holder))) holders.push(holder);
  return holders;
}

/** The same for a terminal, where a path with its line is a link. */
export function holdersWithPaths(warning: Warning, relative: Relative): string | undefined {
  return holdersText(warning, (place) =>
    place.package && !place.compiled
      ? `${placeLabel(place)} (${relative(place.file)}:${place.line})`
      : placeLabel(place, relative),
  );
}

/** Each place of each holder, for a list of links. */
export function holderPlaces(warning: Warning): { readonly place: SourceFrame; readonly label: string }[] {
  return allHolders(warning).flatMap((holder) =>
    holder.places.map((place) => ({ place, label: holderLabel(holder) })),
  );
}

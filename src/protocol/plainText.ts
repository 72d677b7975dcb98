// Text as it may be shown to a person.
import { clip } from './messages';
import { withoutColours } from './text';

/** Removes what would steer a terminal or reorder text on screen. Line breaks and tabs stay. */
export function plain(text: string): string {
  return (
    withoutColours(text)
      .replace(/\r\n?/g, '\n')
      // eslint-disable-next-line no-control-regex -- they are what is removed
      .replace(/[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, '\ufffd')
  );
}

export const oneLine = (text: string, length = 300): string =>
  clip(plain(text).replace(/\s+/g, ' ').trim(), length);

/** As in 12,345. The first `toLocaleString` of a process would take 25 ms. */
export const numberText = (count: number): string => String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');

export const plural = (count: number, noun: string, many = `${noun}s`): string =>
  `${numberText(count)} ${count === 1 ? noun : many}`;

export function firstFew(items: readonly string[], most = 6): string {
  const more = items.length > most ? ` and ${items.length - most} more` : '';
  return items.slice(0, most).join(', ') + more;
}

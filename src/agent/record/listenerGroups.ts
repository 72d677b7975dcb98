// Sorts an emitter's listeners by where they come from. Finding the text in a file is left to the editor.
import type { Frame } from '../../protocol/frames';
import { LISTENER_TEXT_LENGTH, type ListenerGroup, type Listeners } from '../../protocol/listeners';
import { clip } from '../../protocol/messages';
import { sourceOf } from '../observe/callSites';
import type { Excess } from '../observe/listeners';
import { peek } from '../observe/properties';

const MOST_GROUPS = 50;
/** With more listeners than this, asking the debugger about each would take too long. */
const MOST_PLACED = 100;
const NAME_LENGTH = 200;
const BOUND = /^(?:bound )+/;

type PlaceOf = (listener: unknown) => Frame | undefined;

export function listenersOf(excess: Excess, placeOf: PlaceOf): Listeners {
  const { event, listeners, targetKey } = excess;
  const groups = groupsOf(excess, placeOf).filter(({ isLast }, rank) => rank < MOST_GROUPS || isLast);
  return {
    event: typeof event === 'string' ? clip(event) : undefined,
    count: listeners.length,
    isEventTarget: targetKey !== undefined,
    groups,
  };
}

/** One stack can add the last listener to emitters that different code has filled. This tells those apart. */
export function repeatedListener(excess: Excess): string {
  const [largest] = groupsOf(excess, () => undefined);
  return largest && largest.count > 1 ? (largest.text ?? largest.name) : '';
}

/** The largest first. */
function groupsOf({ listeners, last }: Excess, placeOf: PlaceOf): ListenerGroup[] {
  const groups = new Map<string, ListenerGroup>();
  listeners.forEach((listener, index) => {
    const code = codeOf(listener);
    const frame = listeners.length <= MOST_PLACED ? placeOf(listener) : undefined;
    const place = frame && `${frame.file}:${frame.line}:${frame.column}`;
    const key = `${code.isBound} ${place ?? code.text ?? code.name}`;
    const known = groups.get(key);
    groups.set(key, {
      ...code,
      frame,
      count: (known?.count ?? 0) + 1,
      isLast: index === last || known?.isLast,
    });
  });
  return [...groups.values()].sort((a, b) => b.count - a.count);
}

function codeOf(listener: unknown): Pick<ListenerGroup, 'name' | 'text' | 'isBound'> {
  if (typeof listener !== 'function') return { name: '' };
  const given = peek(listener, 'name');
  const name = typeof given === 'string' ? clip(given, NAME_LENGTH) : 'name not readable';
  const text = sourceOf(listener);
  if (!text.endsWith('{ [native code] }')) return { name, text: text.slice(0, LISTENER_TEXT_LENGTH) };
  return name.startsWith('bound ') ? { name: name.replace(BOUND, ''), isBound: true } : { name };
}

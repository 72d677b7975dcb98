// What a package raises later, from a timer or a callback, has no line of the user's on its stack. A debugger finds
// the line that started it, and a run without one falls back on a mention of the package. Those two are twins.
import { fold } from '../protocol/messages';
import { culpritOf, type Rule, type Warning } from './warning';

type Placed = Pick<Warning, 'type' | 'code' | 'message' | 'rule' | 'chain' | 'raisedAt'>;

const WAYS: Partial<Record<Rule, { readonly own: string; readonly twin: string }>> = {
  async: { own: 'start', twin: 'mention' },
  import: { own: 'mention', twin: 'start' },
  dependency: { own: 'mention', twin: 'start' },
};

function keysOf(warning: Placed, whose: 'own' | 'twin'): string[] {
  const { type, code, message, rule, raisedAt } = warning;
  const [way, culprit] = [WAYS[rule]?.[whose], culpritOf(warning)];
  return way && culprit ? [[way, type, code, fold(message), raisedAt, culprit.folder].join('\n')] : [];
}

/** The key by which its twin finds it, if it can have one. */
export const keysForTwin = (warning: Placed): string[] => keysOf(warning, 'own');

/** The key that its twin would have, if it can have one. */
export const keysOfTwin = (warning: Placed): string[] => keysOf(warning, 'twin');

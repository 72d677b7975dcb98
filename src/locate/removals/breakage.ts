// Decides whether a report is about something that Node removes, and gives it its words.
import type { WarningText } from '../../protocol/records';
import { lastNameIn, majorOf, REMOVAL_TYPE, removalsBetween, type Removal } from '../../protocol/removals';
import type { Clues } from '../clues/clues';
import { causeOfCrash } from './crashes';
import { codeAt } from './frameCode';
import { willBreak } from './uses';

/** A use that will break on the target, or that the program has died of. */
export interface Breakage {
  readonly id: string;
  /** As in `util.isDate`. */
  readonly api: string;
  readonly removedIn: number;
  /** The target, or the Node that crashed. */
  readonly breaksOn: number;
  readonly hasCrashed: boolean;
}

export interface Confirmed {
  readonly breakage: Breakage;
  readonly text: WarningText;
}

const NAMES: Partial<Record<Removal['kind'], (id: string) => string>> = {
  module: (id) => `require('${id}')`,
  binding: (id) => `process.binding('${id}')`,
};

const EFFECTS: Record<Removal['kind'], string> = {
  function: 'this call will throw',
  value: 'this read will give undefined',
  module: 'loading it will throw',
  binding: 'this call will throw',
  behaviour: 'this call will throw',
  syntax: 'this file will not load. Write `with` in place of `assert`',
  flag: 'Node will refuse to start with it',
};

/** `dismissed` is a suspicion of the agent's that the code does not bear out. Undefined is an ordinary warning. */
export function breakageOf(clues: Clues): Confirmed | 'dismissed' | undefined {
  const { origin, stack, code, message } = clues.request;
  const { suspicion } = stack;
  if (!suspicion && origin.target === undefined) return undefined;
  const running = majorOf(origin.node ?? '');
  const { target = running } = origin;

  if (suspicion?.sighting === 'crash') {
    const frame = clues.frames.find(({ kind }) => kind !== 'node');
    const row = causeOfCrash(removalsBetween(0, running), {
      message,
      place: frame && codeAt(clues.project, frame),
    });
    return row ? confirmed(row, running, `was removed in Node ${row.removedIn}`, true) : 'dismissed';
  }

  const rows = removalsBetween(running, target);
  const row = suspicion ? rows.find(({ id }) => id === suspicion.id) : rowThatWarned(rows, code, message);
  const sighting = suspicion?.sighting ?? SIGHTING_BY_WARNING[row?.kind ?? 'flag'];
  if (!row || !sighting || !willBreak(clues, row, sighting)) return suspicion && 'dismissed';
  const isLinked = sighting === 'import' && (row.kind === 'function' || row.kind === 'value');
  const effect = isLinked
    ? 'this import will fail, even if it is never used'
    : sighting === 'member'
      ? 'this use will throw'
      : (row.effect ?? EFFECTS[row.kind]);
  return confirmed(row, target, `is gone from Node ${row.removedIn}; ${effect}`, false);
}

/** Where no accessor can be put, Node's own warning shows the use. */
const SIGHTING_BY_WARNING: Partial<Record<Removal['kind'], 'call' | 'read' | 'load'>> = {
  function: 'call',
  value: 'read',
  behaviour: 'load',
};

function rowThatWarned(
  rows: readonly Removal[],
  code: string | undefined,
  message: string,
): Removal | undefined {
  const candidates = rows.filter(
    (row) => code !== undefined && row.code === code && (row.isFixed || row.kind === 'behaviour'),
  );
  return candidates.find((row) => row.kind === 'behaviour' || message.includes(lastNameIn(row)));
}

function confirmed(row: Removal, breaksOn: number, predicate: string, hasCrashed: boolean): Confirmed {
  const { id, kind, code, removedIn } = row;
  // `SlowBuffer` and `Buffer` are known by their own names.
  const name = row.title ?? NAMES[kind]?.(id) ?? id.replace(/^buffer\./, '');
  const subject = / \w+ /.test(name)
    ? name.replace(/^[a-z]+ /, (word) => word.charAt(0).toUpperCase() + word.slice(1))
    : kind === 'flag'
      ? name
      : `\`${name}\``;
  return {
    breakage: { id, api: NAMES[kind]?.(id) ?? id, removedIn, breaksOn, hasCrashed },
    text: { type: REMOVAL_TYPE, code, message: `${subject} ${predicate}` },
  };
}

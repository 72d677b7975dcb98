// Decides whether a report is about something that Node removes, and gives it its words.
import type { Package } from '../../project/packages';
import { isUse, type Suspicion } from '../../protocol/frames';
import { fold } from '../../protocol/messages';
import type { WarningText } from '../../protocol/records';
import {
  abiOf,
  BAD_OPTION,
  FAILURE_TYPE,
  lastNameIn,
  majorOf,
  mayHook,
  REMOVAL_TYPE,
  removalsBetween,
  type Removal,
} from '../../protocol/removals';
import type { Clues } from '../clues/clues';
import { causeOfCrash } from './crashes';
import { codeAt } from './frameCode';
import { willBreak } from './uses';

/** A use that will break on the target, or an error that a later Node has caused. */
export interface Breakage {
  readonly id: string;
  /** As in `util.isDate`. A failure that no removal explains has neither this nor `removedIn`. */
  readonly api?: string;
  readonly removedIn?: number;
  /** The target, or the Node that crashed. */
  readonly breaksOn: number;
  readonly hasCrashed: boolean;
  /** For a failure that names no package, the user's dependency that ran the failing code. A fix may try its releases. */
  readonly tool?: Package;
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
  loading: 'this file will be read as an ES module, and will throw',
  addon: 'it will not load until it is built again',
  flag: 'Node will refuse to start with it',
};

/** Node's two errors for that, and those of the packages that look for an addon's build. */
const OTHER_ABI =
  /NODE_MODULE_VERSION|did not self-register|No native build was found|Could not locate the bindings file/;

/** `dismissed` is a suspicion of the agent's that the code does not bear out. Undefined is an ordinary warning. */
export function breakageOf(clues: Clues): Confirmed | 'dismissed' | undefined {
  const { origin, stack, code, message } = clues.request;
  const { suspicion } = stack;
  if (!suspicion && origin.target === undefined) return undefined;
  const suspected = suspicion?.sighting;
  if (suspected && !isUse(suspected)) return breakageOfError(clues);

  const running = majorOf(origin.node ?? '');
  const { target = running } = origin;
  const rows = [...removalsBetween(running, target), abiOf(running)];
  const row = suspicion ? rows.find(({ id }) => id === suspicion.id) : rowThatWarned(rows, code, message);
  const sighting = suspected ?? SIGHTING_BY_WARNING[row?.kind ?? 'flag'];
  if (!row || !sighting || !willBreak(clues, row, sighting, { from: running, to: target }))
    return suspicion && 'dismissed';
  return confirmed(row, target, `is gone from Node ${row.removedIn}; ${effectOf(row, sighting)}`, false);
}

function breakageOfError(clues: Clues): Confirmed | 'dismissed' {
  const { frames, project, request } = clues;
  const { origin, message, detail } = request;
  const { sighting, id, errorName } = request.stack.suspicion ?? {};
  const running = majorOf(origin.node ?? '');
  // A console does not say which Node printed on it. A missing API shows in the error all the same.
  const removed = running
    ? removalsBetween(0, running)
    : removalsBetween(0, Infinity).filter(({ kind }) => kind !== 'behaviour');
  const frame = frames.find(({ kind }) => kind !== 'node');
  const place = frame && codeAt(project, frame, { from: running, to: running });
  const row = causeOfCrash(removed, { message, place, frames }) ?? removed.find((each) => each.id === id);
  if (row) return confirmed(row, running || row.removedIn, `was removed in Node ${row.removedIn}`, true);
  if (sighting === 'crash') return 'dismissed';

  const failed = (subject: Pick<Breakage, 'id' | 'api'>, text: string): Confirmed => ({
    breakage: { ...subject, breaksOn: running, hasCrashed: true },
    text: { type: FAILURE_TYPE, message: text, detail },
  });
  if (message.startsWith(BAD_OPTION)) {
    const flag = message.slice(BAD_OPTION.length);
    return failed({ id: flag, api: flag }, `${flag} is refused by Node ${running}`);
  }
  if (OTHER_ABI.test(`${message} ${detail ?? ''}`))
    return failed(
      { id: abiOf(running).id },
      `Fails on Node ${running}: this addon was built for another Node, and has to be built again`,
    );
  const error = errorName ? `${errorName}: ${message}` : message;
  return failed({ id: fold(error) }, `Fails on Node ${running}: ${error}`);
}

function effectOf({ kind, effect }: Removal, sighting: Suspicion['sighting']): string {
  const isExport = kind === 'function' || kind === 'value';
  if (sighting === 'import' && isExport) return 'this import will fail, even if it is never used';
  if (sighting === 'member') return 'this use will throw';
  return effect ?? EFFECTS[kind];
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
    (row) => code !== undefined && row.code === code && (!mayHook(row) || row.kind === 'behaviour'),
  );
  const named = candidates.filter((row) => row.kind === 'behaviour' || message.includes(lastNameIn(row)));
  // Two classes can have a method of one name.
  return named.find(({ id }) => message.includes(id.replace(/^\w+\./, ''))) ?? named[0];
}

function confirmed(row: Removal, breaksOn: number, predicate: string, hasCrashed: boolean): Confirmed {
  const { id, kind, code, removedIn } = row;
  return {
    breakage: { id, api: NAMES[kind]?.(id) ?? id, removedIn, breaksOn, hasCrashed },
    text: { type: REMOVAL_TYPE, code, message: `${subjectOf(row)} ${predicate}` },
  };
}

/** Code stands in backticks, and a phrase such as "a short GCM tag" starts a sentence. */
function subjectOf({ id, kind, title }: Removal): string {
  // `SlowBuffer` is known by its own name.
  const name = title ?? NAMES[kind]?.(id) ?? id.replace(/^buffer\./, '');
  const isPhrase = / \w+ /.test(name);
  if (isPhrase) return name.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());
  return kind === 'flag' ? name : `\`${name}\``;
}

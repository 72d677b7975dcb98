// The errors of one run, whoever saw them, and how to know one again in another run.
import { isInternal, type Frame } from '../protocol/frames';
import { fold, UNSETTLED_AWAIT } from '../protocol/messages';
import type { Origin } from '../protocol/records';
import { BAD_OPTION, REMOVAL_TYPE } from '../protocol/removals';
import type { Report } from '../protocol/runs';
import { launcherOf } from '../baseline/launchers';
import { reportOfError } from '../records/errorReports';
import type { TrialRun } from './types';

/** How a test says that it got another result than it wanted, or none. */
const ASSERTION_NAME = /assert/i;
const ASSERTION_MESSAGE =
  /^(?:expect(?:ed)?\b|assert\b|thrown: "Exceeded timeout|Timeout of \d|(?:Test|Hook) timed out|Promise resolution is still pending|Snapshot )/i;
/** A parent's word on a child that failed. It is a failure only if nothing shows the child's own. */
const SECOND_HAND =
  /^(?:Command failed|test failed|\d+ subtests? failed|test did not finish before|Call retries were exceeded|Jest worker encountered|Worker exited unexpectedly)|exited with (?:exit |status )?code/i;

export const programsOf = ({ processes }: TrialRun): Origin[] =>
  processes.filter(({ script }) => !launcherOf(script));

/** In the order in which they were printed. `today` is the first run. */
export function errorsOf(run: TrialRun, node: string | undefined, cwd: string, today: TrialRun): Report[] {
  const crashes = run.heard
    .map(({ report }) => report)
    .filter(({ stack, message }) => stack.suspicion?.sighting === 'crash' || message === UNSETTLED_AWAIT);
  const programs = programsOf(run);
  const origin: Origin = { ...(programs.at(-1) ?? run.processes.at(-1)), node };
  const folders = [...new Set([...programs.flatMap((each) => each.cwd ?? []), cwd])];
  const loaded = programs.flatMap(({ script }) => script ?? []);

  // What Node prints of a crash has its line, and what the agent records has its process.
  const printed = run.output.errors.map((error) => {
    const report = reportOfError(error, { cwd, ...origin }, folders);
    const crash = crashes.find(({ message }) => message === report.message);
    const known = { loaded: crash?.stack.loaded ?? loaded, packages: crash?.stack.packages };
    return { ...report, origin: crash?.origin ?? report.origin, stack: { ...report.stack, ...known } };
  });
  const flags = [...run.output.refusedFlags].map((flag): Report => {
    const stack = { frames: [], loaded, suspicion: { sighting: 'crash' } } as const;
    // The process that was refused has left no record, but on today's Node it came next.
    const starter = { cwd, ...(programsOf(today)[programs.length] ?? origin), node };
    return { type: REMOVAL_TYPE, message: `${BAD_OPTION}${flag}`, stack, origin: starter, source: 'agent' };
  });
  const shown = [...flags, ...printed];
  const messages = new Set(shown.map(({ message }) => message));
  const all = [...shown, ...crashes.filter(({ message }) => !messages.has(message))];
  return all.map((error) =>
    error.message === crashes.at(-1)?.message ? thrownAt(run.output.longLine, error) : error,
  );
}

function thrownAt(place: Frame | undefined, error: Report): Report {
  const { created, frames: live } = error.stack;
  const frames = created?.length ? created : live;
  if (!place || frames.some(({ file }) => file === place.file)) return error;
  return { ...error, stack: { ...error.stack, created: undefined, frames: [place, ...frames] } };
}

export const isAssertion = ({ stack, message }: Report): boolean =>
  ASSERTION_NAME.test(stack.suspicion?.errorName ?? '') || ASSERTION_MESSAGE.test(message);

export const isSecondHand = ({ message }: Report): boolean => SECOND_HAND.test(message);

/** The innermost place outside Node. A temporary folder has another name in each run. */
function placeOf({ stack: { frames, created = [] } }: Report): string {
  const frame = [...frames, ...created].find(({ file }) => !isInternal(file));
  return frame ? `${fold(frame.file.replace(/^file:\/\//, ''))}:${frame.line}` : '';
}

export const keyOfError = (error: Report): string => `${placeOf(error)}\n${fold(error.message)}`;

/** A passing run prints errors too, and Node may have reworded them. So a place counts only if it has more than before. */
export function newErrors(errors: readonly Report[], earlier: readonly Report[]): Report[] {
  const known = new Set(earlier.map(keyOfError));
  const [now, before] = [countsByPlace(errors), countsByPlace(earlier)];
  const hasMore = (place: string) => place === '' || (now.get(place) ?? 0) > (before.get(place) ?? 0);
  return errors.filter((error) => !known.has(keyOfError(error)) && hasMore(placeOf(error)));
}

function countsByPlace(errors: readonly Report[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const place of errors.map(placeOf)) counts.set(place, (counts.get(place) ?? 0) + 1);
  return counts;
}

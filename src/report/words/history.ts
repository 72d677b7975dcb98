// What is said of a warning beside what its run saw: the baseline's verdict, its age, and what has changed since.
import { isOnlyReported, restoredTimeOf } from '../../model/since';
import type { View } from '../../model/view';
import { culpritOf, type Warning } from '../../model/warning';
import { oneLine } from '../../protocol/plainText';

/** As in `2026-03-09 14:05`, in local time. */
function timeLabel(time: number): string {
  const local = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return Number.isNaN(local.getTime()) ? 'earlier' : local.toISOString().slice(0, 16).replace('T', ' ');
}

/** With a baseline, "new" means what it means in CI. Without one, it means new since the previous run. */
export const countsAsNew = ({ standing, isNew }: Warning): boolean =>
  standing ? !standing.isAccepted : isNew;

export function acceptedLabel({ standing }: Warning): string | undefined {
  if (!standing?.isAccepted) return undefined;
  return standing.reason ? `accepted: ${oneLine(standing.reason, 200)}` : 'accepted';
}

function packageLabelSince(warning: Warning): string | undefined {
  const now = warning.since?.packageNow;
  if (now === undefined) return undefined;
  const name = culpritOf(warning)?.name;
  return oneLine(now === null ? `${name} is not installed now` : `${name} is now ${now}`);
}

/** Why the warning may no longer be true, in a few words each. */
export function historyLabels(warning: Warning): string[] {
  const time = restoredTimeOf(warning);
  const script = warning.since?.notRaisedBy;
  return [
    packageLabelSince(warning),
    script && `not raised by ${oneLine(script, 60)}`,
    time !== undefined && `seen ${timeLabel(time)}`,
    isOnlyReported(warning) && `from ${warning.runs[0]?.label}`,
  ].filter((label) => typeof label === 'string');
}

/** The same in sentences, after the baseline's verdict. */
export function historyText(warning: Warning): string {
  const { standing, since } = warning;
  const time = restoredTimeOf(warning);
  const changed = packageLabelSince(warning);
  return [
    standing?.isAccepted === false && 'It is not in the baseline.',
    standing?.isAccepted && `The baseline accepts it${standing.reason ? `: “${standing.reason}”` : ''}.`,
    time !== undefined && `It was seen at ${timeLabel(time)}, before this window was opened.`,
    isOnlyReported(warning) && `It is from the report ${warning.runs[0]?.label}.`,
    changed && `Its package has changed since: ${changed}. Run again to check.`,
    since?.notRaisedBy && `“${since.notRaisedBy}” did not raise it, so the last fix could not work on it.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What a report, or a run that was kept, says of itself. */
export const runNotes = ({ runs }: View): string[] =>
  [...runs.keys()].flatMap(({ label, notes = [] }) => notes.map((note) => `${oneLine(label, 60)}: ${note}`));

/** A search for remedies starts from what is installed, which has to be what raised the warning. */
export function whyNotSearch(warning: Warning): string | undefined {
  const changed = packageLabelSince(warning);
  return (
    changed && `The package has changed since this warning was seen: ${changed}. Run the program again first.`
  );
}

// A fix's plan and its result, as text and as JSON.
import { partition } from '../../model/grouping';
import { leftText } from '../words/afterFix';
import { firstFew, oneLine, plain, plural } from '../words/labels';
import { relativeTo } from '../../project/paths';
import { commandOf } from '../../remedy/managers/commandLine';
import type { FixSummary } from '../../remedy/fix/messages';
import {
  changesOf,
  isBreaking,
  type Finding,
  type FixResult,
  type Left,
  type Plan,
  type Step,
} from '../../remedy/fix/types';

const LONGEST = 2000;
const MOST_PLACES = 3;

const item = (text: string) => `  ${oneLine(text, LONGEST)}\n`;
const detail = (text: string) => (text ? `      ${oneLine(text, LONGEST)}\n` : '');
const section = (title: string, entries: readonly string[]) =>
  entries.length > 0 ? `\n${oneLine(title, LONGEST)}:\n${entries.join('')}` : '';

/** One cause stands once, with the first few of the places that lead to it. */
function causesText(findings: readonly Finding[]): string[] {
  return partition(findings, ({ label }) => label).map(([label, same]) => {
    const places = [...new Set(same.map(({ place }) => place))];
    return `${label} at ${firstFew(places, MOST_PLACES)}`;
  });
}

function leftTexts(left: readonly Left[]): string[] {
  const byVerdict = partition(left, ({ finding, reason, next }) => [finding.label, reason, next].join('\n'));
  return byVerdict.map(([, same]) => {
    const [{ reason, next }] = same as [Left];
    return (
      causesText(same.map(({ finding }) => finding))
        .map(item)
        .join('') +
      detail(reason) +
      detail(`Next: ${next}`)
    );
  });
}

const commandsOf = (step: Step, cwd: string) =>
  changesOf([step]).flatMap((change) => commandOf(change, cwd) ?? []);

function stepText(step: Step): string {
  const ends = causesText(step.findings).map((cause) => detail(`for ${cause}`));
  return item(step.title) + ends.join('');
}

export const planText = ({ steps }: Plan, round: number): string =>
  `${section(round === 1 ? 'The plan' : `The plan of round ${round}`, steps.map(stepText))}\n`;

export function fixText(result: FixResult, cwd: string): string {
  const { ending, steps, undone, gone, left, changedFiles } = result;
  const withCommands = (step: Step) =>
    [stepText(step), ...commandsOf(step, cwd).map((command) => `      $ ${plain(command)}\n`)].join('');
  const files = changedFiles.map((file) => relativeTo(cwd, file)).join(', ');
  return [
    ending === 'planned'
      ? section('The plan', steps.map(withCommands))
      : section(
          `Changed, in ${files}`,
          steps.map(({ title, remarks = [] }) => item(title) + remarks.map(detail).join('')),
        ),
    section(
      'Tried and undone',
      undone.map(({ step, reason }) => item(step.title) + detail(`Why: ${reason}`)),
    ),
    section('Gone', causesText(gone).map(item)),
    section('Left', leftTexts(left)),
    '\n',
  ].join('');
}

/** The closing sentences of a fix. */
export function summaryOf({
  ending,
  steps,
  undone,
  gone,
  left,
  notes,
  last,
  changedFiles,
}: FixResult): FixSummary {
  const changes = plural(steps.length, 'change');
  const planned = plural(steps.flatMap(({ findings }) => findings).length, 'warning');
  const rest = leftText(left.length);
  const hasChanged = ending === 'done' && steps.length > 0;
  const [onlyUndone] = undone.length === 1 ? undone : [];
  const cause = onlyUndone ? `, as ${onlyUndone.reason.replace(/\.$/, '')};` : ', and';
  const unchanged =
    left.length + undone.length > 0 ? `Nothing was changed${cause} ${rest}.` : 'There is nothing to fix.';
  const unproved = last.loaded
    ? 'The change is made, and the command passes. It did not raise the warning, so it cannot show that gone.'
    : 'The change is made, and nothing has proved it.';
  const proved = `${changes} ended ${plural(gone.length, 'warning')}, and the command passes${last.later?.passes === false ? ' on today’s Node' : ''}; ${rest}.`;
  const changed = steps.some(({ findings }) => findings.length > 0) ? proved : unproved;
  const verdict = {
    done: hasChanged ? changed : unchanged,
    planned: `The plan has ${changes}, for ${planned}. Nothing was changed, as this is a dry run.`,
    refused: '',
    abandoned: '',
  }[ending];
  return {
    text: oneLine([verdict, ...notes].join(' '), 5 * LONGEST),
    hasChanged,
    hasFailed: verdict === '',
    leftClause: rest,
    changedFiles,
  };
}

export function closingLinesOfFix(result: FixResult): string[] {
  const { text, hasChanged } = summaryOf(result);
  return hasChanged
    ? [text, 'To take it all back, run node-warnings --undo, or Undo Fix All in the editor.']
    : [text];
}

/** docs/command.md describes each field. */
export function fixJson(result: FixResult, cwd: string): object {
  const findingOf = ({ label, place }: Finding) => ({ warning: label, place });
  const stepOf = (step: Step) => ({
    kind: step.edit ? 'edit' : step.kind,
    subject: step.edit ? relativeTo(cwd, step.subject) : step.subject,
    title: step.title,
    breaking: isBreaking(step.kind),
    commands: commandsOf(step, cwd),
    warnings: step.findings.map(findingOf),
    remarks: step.remarks ?? [],
  });
  return {
    ending: result.ending,
    steps: result.steps.map(stepOf),
    undone: result.undone.map(({ step, reason }) => ({ ...stepOf(step), reason })),
    gone: result.gone.map(findingOf),
    left: result.left.map(({ finding, reason, next }) => ({ ...findingOf(finding), reason, next })),
    files: result.changedFiles.map((file) => relativeTo(cwd, file)),
    notes: result.notes,
  };
}

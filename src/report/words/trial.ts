// The verdict of a run on a later Node.
import { placeText } from '../../baseline/labels';
import type { Warning } from '../../model/warning';
import { relativeTo } from '../../project/paths';
import type { Pin } from '../../upgrade/pins';
import type { Trial } from '../../upgrade/types';
import { blameLabel, firstFew, oneLine, plural } from './labels';

const MOST_PINS = 10;

export interface Verdict {
  readonly passes: boolean;
  readonly text: string;
}

/** `warnings` are those that count, and `gaps` those that were not allowed. */
export function verdictOf(
  trial: Trial,
  warnings: readonly Warning[],
  gaps: readonly string[],
  cwd: string,
): Verdict {
  const { ending, today, later } = trial;
  const node = `Node ${trial.node.version.slice(1)}`;
  const breaking = warnings.filter(({ breakage }) => breakage);
  const failure = later?.hasTimedOut ? 'did not end' : `exited with code ${later?.exitCode}`;
  const failing = (text: string) => ({ passes: false, text });

  if (ending === 'interrupted')
    return failing(`The check was interrupted, so there is no verdict on ${node}.`);
  if (ending === 'failsToday')
    return failing(
      `The command fails by itself, with exit code ${today.exitCode}, so ${node} was not tried.`,
    );
  if (ending === 'unsteady')
    return failing(
      `Cannot tell for ${node}. The command ${failure} there, but then failed on today’s Node too, so it depends on what an earlier run leaves behind.`,
    );
  if (ending === 'fails') return failing(`Fails on ${node}${causeText(trial, breaking, failure, cwd)}`);

  const [foretold] = breaking;
  if (foretold) {
    const uses = `${plural(breaking.length, 'use')} will break on ${node}`;
    const despite = ending === 'elsewhere' ? '' : ', though the command passes there';
    return failing(
      `${uses}${despite}${breaking.length > 1 ? '. The first is' : ':'} ${nameAndPlace(foretold, cwd)}`,
    );
  }
  if (ending === 'elsewhere' || gaps.length > 0)
    return failing(`Cannot tell for ${node}, as ${(gaps.length > 0 ? gaps : trial.gaps).join(', and ')}.`);
  const flaky =
    ending === 'flaky' ? ` The first try ${failure}, and the second passed, so the command is flaky.` : '';
  return { passes: true, text: `Passes on ${node}.${flaky}` };
}

function causeText({ first }: Trial, breaking: readonly Warning[], failure: string, cwd: string): string {
  const isFirst = ({ origins }: Warning) => first !== undefined && origins.includes(first);
  const failed = breaking.find(isFirst);
  const foretold = breaking.find(({ breakage }) => !breakage?.hasCrashed);
  if (failed) {
    const lead =
      breaking.length > 1
        ? `, where ${plural(breaking.length, 'thing breaks', 'things break')}. The first is`
        : ':';
    return `${lead} ${nameAndPlace(failed, cwd)}`;
  }
  if (foretold)
    return `: the command ${failure}. One use that breaks there is ${nameAndPlace(foretold, cwd)}`;
  return `: the command ${failure}${first ? '' : ', and no error in its output shows where'}.`;
}

function nameAndPlace(warning: Warning, cwd: string): string {
  const { breakage, message, site } = warning;
  const name = breakage?.api ?? `“${oneLine(message.replace(/^Fails on Node \d+: /, ''), 120)}”`;
  const blame = blameLabel(warning);
  return oneLine(`${name}${site ? ` at ${placeText(warning, cwd)}` : ''}${blame ? ` (${blame})` : ''}`, 600);
}

export function lastLinesText({ lastLines, node }: Trial): string[] {
  if (lastLines.length === 0) return [];
  return [
    `The end of the output on Node ${node.version.slice(1)}:`,
    ...lastLines.map((line) => `  | ${oneLine(line)}`),
  ];
}

export function pinsText(pins: readonly Pin[], cwd: string): string[] {
  const places = pins.map(
    ({ file, line, text }) => `${relativeTo(cwd, file)}:${line} (${oneLine(text, 60)})`,
  );
  return pins.length > 0
    ? [`These still choose an older Node: ${oneLine(firstFew(places, MOST_PINS), 2000)}.`]
    : [];
}

// The words of the tree's rows. A warning's row says what, where and whose, and then what to do.
import { adviceFor } from '../../guidance/advice';
import { deprecationOf } from '../../guidance/catalogue';
import { clip, firstLine } from '../../protocol/messages';
import type { Group } from '../../model/grouping';
import { numberText, blameLabel, oneLine, variantsLabel, removalLabel } from './labels';
import { acceptedLabel, countsAsNew, historyLabels } from './history';
import { growthLabel } from './leaks';
import { culpritOf, type Warning } from '../../model/warning';

const LONGEST_SUBJECT = 70;
const MOST_READ = 50;
/** Node's types that say as much as their messages, which would leave no room for what to do. */
const TELLING_TYPES =
  /^(?:MaxListenersExceeded|Timeout(?:Overflow|Negative|NaN)|PromiseRejectionHandled)Warning$/;

type Relative = (file: string) => string;

const firstSentence = (message: string) =>
  clip(oneLine(firstLine(message.trim())).replace(/\.(?: .*)?$/, ''), LONGEST_SUBJECT);
const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
const joined = (separator: string, ...parts: unknown[]) =>
  parts.filter((part) => typeof part === 'string' && part).join(separator);

/** A code can be about several names, of which its messages use one: `fs.R_OK`. */
function subjectOf({ name: code, warnings }: Group): string {
  const messages = warnings.slice(0, MOST_READ).map(({ message }) => message);
  const subject = warnings[0]?.breakage ? undefined : deprecationOf(code)?.subject;
  if (subject === undefined) return firstSentence(messages[0] ?? '');
  const used = subject.split(', ').filter((name) => messages.some((message) => message.includes(name)));
  return used.length > 0 && !subject.includes('{') ? used.join(', ') : subject;
}

/** One row can stand for a group and its only subgroup, which are given outermost first. */
export function headingOf(groups: readonly Group[], relative: Relative): string {
  const [outermost] = groups;
  if (outermost?.by === 'type' && TELLING_TYPES.test(outermost.name)) return outermost.name;
  const names = groups.map((group) => {
    const { by, name } = group;
    if (by === 'file') return name ? relative(name) : 'No location';
    if (by === 'package') return name || 'No package';
    if (by === 'code') return `${name} ${subjectOf(group)}`;
    return by === 'message' ? firstSentence(name) || '(no message)' : name;
  });
  return oneLine(names.join(': '));
}

/** `absorbed` are the groups that have only this warning, and so no row of their own. */
export function sentenceOf(warning: Warning, absorbed: readonly Group[], relative: Relative): string {
  const { site } = warning;
  // The site and the package are named anyway.
  const heading = headingOf(
    absorbed.filter(({ by }) => by !== 'file' && by !== 'package'),
    relative,
  );
  const place = site ? `at ${relative(site.file)}:${site.line}` : 'with no location';
  const removal = removalLabel(warning);
  const what = heading && removal ? `${heading}, ${removal},` : heading;
  const isNobodys = warning.leak !== undefined && warning.whose === 'unknown';
  const whose = blameLabel(warning) ?? (site && !isNobodys && 'in your code');
  const sentence = joined(', ', joined(' ', what, place), whose, !heading && removal);
  return oneLine(heading ? sentence : capitalised(sentence), 500);
}

export function actionOf(warning: Warning): string | undefined {
  const culprit = culpritOf(warning)?.name;
  if (culprit && warning.whose === 'package') return `Find a fix, or report it to ${culprit}.`;
  if (culprit && warning.whose === 'feature') return `Change how you use ${culprit}.`;
  if (warning.whose === 'unknown' && warning.blameRule !== 'nodeVersion' && !warning.leak)
    return culprit ? 'See the stack for its cause.' : undefined;

  const deprecation = deprecationOf(warning.code);
  if (deprecation) return deprecation.replacement ? `Instead: ${deprecation.replacement}.` : 'Stop using it.';
  // Advice gives the cause, and then what to do.
  return (
    adviceFor(warning)
      ?.text.split(/(?<=\.) (?=[A-Z])/)
      .at(-1) ??
    (warning.detail && firstLine(warning.detail))
  );
}

/** What follows a warning's sentence. `message` is for one whose group has other messages too. */
export function remarksOn(warning: Warning, message?: string): string {
  const { count } = warning;
  const times = count > 1 && `×${numberText(count)}`;
  return oneLine(
    joined(
      ' · ',
      countsAsNew(warning) && 'new',
      acceptedLabel(warning),
      times,
      ...historyLabels(warning),
      message,
      growthLabel(warning),
      actionOf(warning),
      variantsLabel(warning, 5),
    ),
  );
}

// The words that the tree, the diagnostics, the hover and the exports share.
import { UNCLOSED_FILE } from '../../guidance/advice';
import { LIMITS } from '../../protocol/limits';
import { firstFew, numberText, oneLine, plain, plural } from '../../protocol/plainText';
import type { Notice, Origin, Tally } from '../../protocol/records';
import { isFrameLine } from '../../protocol/stackText';
import { leakVerdict } from './leaks';
import { raisedOnlyOn, removedIn } from '../../model/removal';
import { variantNames, variantPhrases } from '../../model/variants';
import {
  chainLabel,
  culpritOf,
  isAccepted,
  packageLabel,
  type Rule,
  type Warning,
} from '../../model/warning';

export { firstFew, numberText, oneLine, plain, plural };

const LONGEST_JOINED = 160;

/** The count of the status bar and of the view's badge. Repeats do not count. */
export function countLabel(warnings: readonly Warning[], unplaced: number): string {
  const compared = warnings.filter(({ standing }) => standing).length;
  if (compared === 0) {
    const all = plural(warnings.length + unplaced, 'Node warning');
    if (unplaced === 0) return all;
    return warnings.length === 0 ? `${all}, not yet placed` : `${all}, ${unplaced} not yet placed`;
  }
  const accepted = warnings.filter(isAccepted).length;
  const parts = [
    `${numberText(compared - accepted)} new`,
    `${numberText(accepted)} accepted`,
    compared < warnings.length && `${numberText(warnings.length - compared)} not compared`,
    unplaced > 0 && `${unplaced} not yet placed`,
  ];
  return `Node warnings: ${parts.filter(Boolean).join(', ')}`;
}

/** Breaks one line at its spaces. A word that is longer than `width` is a line of its own. */
export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function totalOf(warnings: readonly Tally[]): Tally {
  return {
    count: warnings.reduce((sum, { count }) => sum + count, 0),
    atLeast: warnings.some((w) => w.atLeast),
  };
}

export const longCount = ({ count, atLeast }: Tally): string =>
  `${atLeast ? 'at least ' : ''}${plural(count, 'time')}`;

const HIDDEN_CALLERS = {
  once: 'It may have other callers: it is reported once, and later calls could not be watched.',
  budget: 'It may have other callers: it ran so often that watching stopped.',
};

export const hiddenCallersText = ({ hiddenCallers }: Tally): string | undefined =>
  hiddenCallers && HIDDEN_CALLERS[hiddenCallers];

/** What a title calls a warning. */
export const nameOf = ({ type, code }: Pick<Warning, 'type' | 'code'>): string =>
  oneLine(code ?? (type === 'Warning' ? 'this warning' : type), 60);

export function removalLabel(warning: Parameters<typeof removedIn>[0]): string | undefined {
  const major = removedIn(warning);
  const onlyOn = raisedOnlyOn(warning);
  if (onlyOn !== undefined) return `only on Node ${onlyOn}`;
  if (major === undefined || warning.breakage) return undefined;
  return warning.code === UNCLOSED_FILE ? `an error from Node ${major}` : `removed in Node ${major}`;
}

const RELATION = { own: '', feature: 'your use of', package: 'inside', unknown: 'raised by' };

/** Names the package, and says whose problem it is. */
export function blameLabel(warning: Warning): string | undefined {
  const culprit = culpritOf(warning);
  if (!culprit) return undefined;
  const { whose, chain, raiser } = warning;
  return [
    `${RELATION[whose]} ${packageLabel(culprit)}`,
    chain.length > 1 && `via ${chainLabel(chain.slice(0, -1))}`,
    raiser && `raised by ${packageLabel(raiser)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** All of a warning's message, and then what will break and whose problem it is. */
export function headline(warning: Warning): string {
  const notes = [warning.cycle, removalLabel(warning), blameLabel(warning)].filter(Boolean).join('; ');
  const [, ...others] = variantPhrases(warning.variants ?? []).map((phrase) => `“${oneLine(phrase)}”`);
  const also = others.length > 0 ? `\nAlso: ${firstFew(others)}` : '';
  return plain(
    `${warning.type}: ${warning.message.trim()}${leakVerdict(warning)}${notes ? ` (${notes})` : ''}${also}`,
  );
}

/** Splits a message into what fits on one line, and the rest. Lines that were only wrapped stay together. */
export function splitMessage(message: string): { readonly lead: string; readonly rest: string } {
  const lines = plain(message).trim().split('\n');
  const fits = (line: string, index: number) =>
    line.trim() !== '' && !isFrameLine(line) && lines.slice(0, index + 1).join(' ').length <= LONGEST_JOINED;
  const end = lines.findIndex((line, index) => index > 0 && !fits(line, index));
  const lead = lines.splice(0, end < 0 ? lines.length : end);
  return { lead: lead.map((line) => line.trim()).join(' '), rest: lines.join('\n').trim() };
}

/** The headline on one line. */
export const summaryLine = (warning: Warning): string =>
  headline({ ...warning, message: splitMessage(warning.message).lead }).replaceAll('\n', ' ');

/** As in `29 variants: 'cat', 'cd' and 27 more`. */
export function variantsLabel({ variants }: Warning, most?: number): string | undefined {
  return variants && `${plural(variants.length, 'variant')}: ${firstFew(variantNames(variants), most)}`;
}

const WHOSE = {
  own: 'It comes from your own code.',
  feature: 'It comes from the way in which your code uses the package.',
  package: 'It comes from a package’s own code. A newer release may end it, and so may a setting of yours.',
};

/** Nothing that the user passes to a package has a say in its package.json, or in what it does as it is required. */
const isBeyondSettings = ({ blameRule, rule, site }: Warning) =>
  ['manifest', 'specifier'].includes(blameRule) ||
  (blameRule === 'nodesCaller' && rule === 'frame' && /^require\([^()]*\)$/.test(site?.call ?? ''));

/** Where the fault is not settled, the rule's reason says what was seen. */
export function whoseText(warning: Warning): string | undefined {
  const { whose, blameRule, blameReason } = warning;
  if (whose === 'package' && isBeyondSettings(warning))
    return 'It comes from a package’s own code, so it is the package that has to change.';
  if (whose !== 'unknown') return WHOSE[whose];
  return blameRule === 'noPackage' ? undefined : blameReason;
}

const WHY: Record<Rule, string> = {
  await: 'The program had nothing left to do while this await was still waiting.',
  subject: 'The warning is about this file.',
  word: 'The message names this word, and it stands only here in your loaded files.',
  option: 'This sets the Node option or the environment variable that causes it.',
  listener: 'The listeners that repeat come from here. The stack shows only who added the last one.',
  frame: 'This is the innermost line of your code on the stack.',
  async: 'The warning came later, from a timer or a callback. This call started that work.',
  import: 'No line of yours called it. This import brought it in.',
  dependency: 'No line of yours called or imported it. This dependency leads to it.',
  generated: 'Only this output of a build is on the stack, and nothing leads from it to your source.',
  changed: 'It has no location: its line has changed since the program loaded or built the file.',
  compiled:
    'It has no location: a tool changed its file as it loaded it, and its source map was out of reach. To see the line, debug the program, or try Node’s --enable-source-maps.',
  reported: 'The report names this line.',
  unmatched: 'It has no location: its line in the report was not found in this workspace, or more than once.',
  none: 'It has no location: nothing ties it to a line of yours.',
};

/** Why the site is where it is, or why there is none. */
export function whyText({ rule, code }: Pick<Warning, 'rule' | 'code'>): string {
  return rule === 'none' && code === UNCLOSED_FILE
    ? 'It has no location, as the garbage collector raised it. Debug the program to see the line that opened the file with fs.promises.open.'
    : WHY[rule];
}

export function originLabel({ pid, thread, script }: Origin): string {
  const name = script?.replace(/.*[\\/]/, '');
  return `${name ? `${name}, ` : ''}${pid ? `pid ${pid}` : 'an unknown process'}${thread ? `, worker ${thread}` : ''}`;
}

export const nodeVersions = ({ origins }: Warning): string[] => [
  ...new Set(origins.flatMap(({ node }) => node ?? [])),
];

/** Functions, because formatting a number loads locale data, which activation should not pay for. */
export const NOTICE_TEXT: Record<Notice, () => string> = {
  deprecationsOff: () =>
    'Deprecations were off in this run (--no-deprecation). With --no-warnings they stay unprinted, and are still seen.',
  deprecationSilenced: () => 'The program silenced a deprecation by setting process.noDeprecation.',
  messageCut: () => `A message was cut at ${numberText(LIMITS.messageLength)} characters.`,
  framesCut: () => `A stack was cut at ${LIMITS.frames} frames.`,
  messagesCut: () => 'A site raised too many different messages. The rest are counted in one row.',
  stacksCut: () =>
    'A site was reached by too many stacks. The rest are counted, but their outer frames were cut.',
  sitesCut: () =>
    `The run reached ${numberText(LIMITS.sites)} sites. Warnings at further sites were dropped.`,
  bytesCut: () => 'The run wrote too many records. Further new warnings were dropped.',
  countsLate: () => 'A process repeats so many warnings that its counts are updated only when it exits.',
  repeatsSampled: () =>
    `A warning repeated over ${numberText(LIMITS.checkedRepeats)} times in a row. To keep the program fast, only a sample of the later repeats had their line checked.`,
  badRecords: () => 'Some records were unreadable, so warnings may be missing. The log has the cause.',
  consoleOnly: () =>
    'Some warnings were read from the console, so their stacks are short and unprinted ones are missing.',
  remote: () =>
    'An attached process shares no files with the editor. If it is killed, its last warnings can be lost.',
  noAgent: () => 'A process could not be watched from inside. Only the warnings that it prints are seen.',
  otherRuntime: () =>
    'Bun and Deno are not watched, so their warnings can be missing here. To see them on their lines, run the program with Node. To read what they print, set "outputCapture": "std" in the launch configuration, and open the Debug Console.',
  removalsCut: () =>
    `Something that the target removes was used over ${numberText(LIMITS.removalUses)} times. Its later uses were not checked.`,
  targetNotLater: () => 'A process was not checked, as its Node is no older than the target.',
  importsUnchecked: () =>
    'A module loader supplied files that the check could not read, so their imports were not checked.',
  runFailed: () => 'A run failed, so some of its code may not have run, and may have warnings.',
  depdOff: () => 'A package’s deprecation was kept quiet, as depd does for those that NO_DEPRECATION names.',
  deprecatedCallsCut: () =>
    'The callers of a deprecation were watched only until their budget was spent, so later ones may be missing.',
  hookFailed: () => 'A hook on Node did not take or was lost, so warnings may be missing.',
  recordsDeleted: () =>
    'The records of this run were deleted from the temporary folder while it ran, so warnings may be missing.',
  childUnwatched: () =>
    'A process was not watched: a script replaced its NODE_OPTIONS, or it could not load the agent.',
};

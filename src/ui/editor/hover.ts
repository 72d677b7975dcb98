import * as path from 'node:path';
import * as vscode from 'vscode';
import { adviceFor } from '../../guidance/advice';
import { deprecationOf, factsOf } from '../../guidance/catalogue';
import { recipeUrl } from '../../guidance/recipes';
import {
  longCount,
  nodeVersions,
  oneLine,
  originLabel,
  plain,
  splitMessage,
  summaryLine,
  variantsLabel,
  whoseText,
  whyText,
} from '../../report/words/labels';
import { isOnlyReported } from '../../model/since';
import { historyText } from '../../report/words/history';
import { holdersText, placeLabel } from '../../report/words/leaks';
import { chainLabel, type Place, type SourceFrame, type Warning } from '../../model/warning';
import { isInsidePackage } from '../../remedy/search/ask';
import { canOpen, warningsAt } from '../places';
import type { Preferences } from '../preferences';
import type { UiState } from '../state';

const MOST_ORIGINS = 5;
const MOST_HOVERS = 10;

/** `appendText` leaves bare URLs and e-mail addresses to become links, so all punctuation is escaped. */
const text = (value: string) =>
  plain(value)
    .trim()
    .replace(/[!-/:-@[-`{-~]/g, '\\$&')
    .replace(/\s*\n\s*/g, '  \n');

const link = (label: string, target: string) =>
  `[${text(oneLine(label))}](${target.replace(/[()\\ <>]/g, (c) => `%${c.charCodeAt(0).toString(16)}`)})`;

function originsOf(warning: Warning): string {
  const labels = [...new Set(warning.origins.map(originLabel))];
  const more = labels.length > MOST_ORIGINS ? ` and ${labels.length - MOST_ORIGINS} more` : '';
  const versions = nodeVersions(warning).join(', ');
  return `in ${labels.slice(0, MOST_ORIGINS).join('; ')}${more}${versions ? `, on Node ${versions}` : ''}`;
}

function guidanceOf(warning: Warning): string | undefined {
  const deprecation = deprecationOf(warning.code);
  if (!deprecation) return text(adviceFor(warning)?.text ?? '');
  const { subject, replacement } = deprecation;
  const facts = `**${text(subject)}**: ${text(factsOf(deprecation))}`;
  return replacement ? `${facts}  \nInstead: ${text(replacement)}` : facts;
}

function placeLink(
  { file, line, column, archived }: Place,
  label = `${path.basename(file)}:${line}`,
): string {
  return archived
    ? text(label)
    : link(
        label,
        vscode.Uri.file(file)
          .with({ fragment: `L${line},${column}` })
          .toString(),
      );
}

const holderLink = (place: SourceFrame) =>
  canOpen(place) ? placeLink(place, placeLabel(place)) : text(placeLabel(place));

function blameOf(warning: Warning): string {
  const { chain, inside } = warning;
  const packages =
    chain.length > 0 && `  \n${text(chainLabel(chain))}${inside ? `, at ${placeLink(inside)}` : ''}`;
  const hint = isInsidePackage(warning) ? ' **Find a Fix** looks for a release that ends it.' : '';
  // Where the fault is not settled, the rule's reason is all that there is to say.
  const whose = warning.whose === 'unknown' ? '' : (whoseText(warning) ?? '');
  return `${text(whose)}${hint}${packages || ''}`.trim();
}

function blameRuleOf({ chain, blameRule, blameReason }: Warning): string | undefined {
  if (blameRule === 'noPackage') return undefined;
  return `Why ${chain.length > 0 ? 'this' : 'no'} package: ${text(blameReason)} (rule \`${blameRule}\`)`;
}

/** What the diagnostic does not already say. It is not trusted, so no `command:` link would work. */
export function detailsOf(
  warning: Warning,
  preferences: Preferences,
  withHeadline: boolean,
): vscode.MarkdownString {
  const docs = preferences.docsOf(warning);
  const recipe = recipeUrl(warning.code);
  const runs = [...new Set(warning.runs.map(({ label }) => label))];
  const occurrences = [
    `Raised ${longCount(warning)}${isOnlyReported(warning) ? '' : ` ${originsOf(warning)}`}.`,
    `${runs.length > 1 ? 'Runs' : 'Run'}: ${runs.slice(0, MOST_ORIGINS).join('; ')}.`,
    warning.isNew && 'New since the previous run.',
    warning.varied && 'The messages differ in a number or an id.',
    warning.atLeast && whyAtLeast(warning),
    warning.consoleOnly && 'It was read from the console, which gives no deep stack.',
  ];
  const paragraphs = [
    withHeadline && `**${text(summaryLine(warning))}**`,
    // What to do comes first, as the hover is short, and the diagnostic is above this.
    holdersText(warning, holderLink, text),
    guidanceOf(warning),
    text(historyText(warning)),
    text(splitMessage(warning.message).rest),
    text(warning.detail ?? ''),
    blameOf(warning),
    text(variantsLabel(warning, Infinity) ?? ''),
    text(occurrences.filter(Boolean).join(' ')),
    `${warning.site ? 'Why this line: ' : ''}${text(`${whyText(warning)} ${warning.note ?? ''}`)}`,
    blameRuleOf(warning),
    [docs && link(docs.label, docs.url), recipe && link('Migration recipe', recipe)]
      .filter(Boolean)
      .join(' · '),
  ];
  return new vscode.MarkdownString(paragraphs.filter(Boolean).join('\n\n'));
}

const whyAtLeast = ({ hiddenCallers, consoleOnly }: Warning) =>
  (hiddenCallers ?? consoleOnly)
    ? 'It may occur elsewhere too: Node reports it once, and later calls were not all watched.'
    : 'Some repeats may not have been counted.';

export function registerHover(state: UiState): vscode.Disposable {
  return vscode.languages.registerHoverProvider(
    { scheme: 'file' },
    {
      provideHover({ uri }, position) {
        const here = warningsAt(state.store.view.warnings, uri, new vscode.Range(position, position));
        const parts = here
          .slice(0, MOST_HOVERS)
          .map((warning) => detailsOf(warning, state.preferences, here.length > 1));
        return parts.length > 0 ? new vscode.Hover(parts) : undefined;
      },
    },
  );
}

import { longCount, nodeVersions, oneLine, plain, variantsLabel } from '../words/labels';
import { growthLabel, holdersWithPaths } from '../words/leaks';
import { chainLabel, culpritOf, packageLabel, type SourceFrame, type Warning } from '../../model/warning';

const longestTicks = (text: string) =>
  Math.max(0, ...[...text.matchAll(/`+/g)].map(([ticks]) => ticks.length));

/** Inside a fence or a code span, nothing is Markdown, a mention or a link. */
function fenced(text: string): string {
  const fence = '`'.repeat(Math.max(3, longestTicks(text) + 1));
  return `${fence}text\n${plain(text)}\n${fence}`;
}

export function codeSpan(text: string): string {
  const ticks = '`'.repeat(longestTicks(text) + 1);
  const pad = ticks.length > 1 ? ' ' : '';
  return `${ticks}${pad}${oneLine(text, 1000)}${pad}${ticks}`;
}

/** A bug report for a package's tracker. `shorten` takes the user's folders out of a path or a text. */
export function markdownReport(warning: Warning, shorten: (text: string) => string): string {
  const { type, code, message, detail, chain, site, frames, variants } = warning;
  const culprit = culpritOf(warning);
  const frameLine = ({ name, file, line, column, async }: SourceFrame) => {
    const place = `${shorten(file).replaceAll('\\', '/')}:${line}:${column}`;
    return `at ${async ? 'async ' : ''}${name ? `${name} (${place})` : place}`;
  };
  const holders = holdersWithPaths(warning, (file) => shorten(file).replaceAll('\\', '/'));
  const growth = growthLabel(warning);
  const facts = [
    culprit && `- Package: ${codeSpan(packageLabel(culprit))}`,
    chain.length > 1 && `- Reached through: ${codeSpan(chainLabel(chain))}`,
    nodeVersions(warning).length > 0 && `- Node: ${nodeVersions(warning).map(codeSpan).join(', ')}`,
    site && `- Site: ${codeSpan(`${shorten(site.file).replaceAll('\\', '/')}:${site.line}`)}`,
    ...(warning.story ?? []).map(
      ({ file, line, label }) => `- ${codeSpan(`${shorten(file).replaceAll('\\', '/')}:${line}: ${label}`)}`,
    ),
    variants && `- With ${codeSpan(shorten(variantsLabel(warning, Infinity) ?? ''))}`,
    holders && `- ${codeSpan(holders)}`,
    growth && `- The count ${growth}`,
    `- Raised ${longCount(warning)}`,
  ];
  return [
    `### ${codeSpan(code ? `[${code}] ${type}` : type)}${culprit ? ` in ${codeSpan(packageLabel(culprit))}` : ''}`,
    fenced(shorten(detail ? `${message}\n${detail}` : message)),
    facts.filter(Boolean).join('\n'),
    frames.length > 0 && `Stack:\n\n${fenced(frames.map(frameLine).join('\n'))}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

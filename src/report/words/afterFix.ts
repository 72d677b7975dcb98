import type { Warning } from '../../model/warning';
import type { FixSummary } from '../../remedy/fix/messages';
import { firstFew, oneLine, plural } from './labels';

const MOST_NAMED = 3;

export const leftText = (count: number): string =>
  count > 0 ? `${plural(count, 'warning is', 'warnings are')} left` : 'none is left';

/** The closing words of a fix, with the count of the editor's list in place of that of its script. */
export function summaryForList(
  { text, leftClause }: FixSummary,
  warnings: readonly Warning[],
  script: string,
  relative: (file: string) => string,
): string {
  const unraised = warnings.filter(({ since }) => since?.notRaisedBy === script);
  const names = unraised.map(({ code, type, site }) =>
    oneLine(`${code ?? type}${site ? ` at ${relative(site.file)}:${site.line}` : ''}`, 80),
  );
  const counted = text.replace(leftClause ?? /$^/, leftText(warnings.length));
  if (unraised.length === 0) return counted;
  const share = plural(unraised.length, 'warning');
  return `${counted} “${script}” did not raise ${share} in the list: ${firstFew(names, MOST_NAMED)}.`;
}

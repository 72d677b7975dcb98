// The warnings that only the later Node raises.
import { isPendingOnly } from '../model/removal';
import { firstLine, fold, UNSETTLED_AWAIT } from '../protocol/messages';
import type { RunSink } from '../protocol/runs';
import type { Located } from './failures';

/** Node rewords its messages, and the two runs need not agree on which call was the first. */
function keyOf({ report, location: { chain, site, whose } }: Located): string {
  const place = whose === 'package' || !site ? chain.at(-1)?.folder : `${site.file}:${site.line}`;
  return JSON.stringify([report.type, report.code ?? fold(firstLine(report.message)), place]);
}

/** Where today's Node warned only because the check asked it to, the later Node's warning takes its place. */
export function reportLaterWarnings(
  later: readonly Located[],
  earlier: readonly Located[],
  sink: RunSink,
): void {
  const isPending = ({ report, location }: Located) =>
    isPendingOnly({ ...report, ...location, origins: [report.origin] });
  const known = new Set(earlier.filter((each) => !isPending(each)).map(keyOf));
  const added = later.filter(
    (each) =>
      !each.report.stack.suspicion && each.report.message !== UNSETTLED_AWAIT && !known.has(keyOf(each)),
  );
  const addedKeys = new Set(added.map(keyOf));
  for (const each of earlier) if (addedKeys.has(keyOf(each))) each.withdraw();
  for (const { report, tally } of added) sink.report(report, tally);
}

// The baseline of a folder that is open in the editor, and its verdicts. They are those of the command.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { inReportOrder } from '../model/grouping';
import { isOnlyForNote } from '../model/removal';
import type { Standing, Warning } from '../model/warning';
import { causeOf } from '../protocol/messages';
import { compare } from './compare';
import type { Baseline } from './file';
import type { BaselinePlace } from './place';
import { readBaseline } from './store';

export interface ProjectBaseline extends BaselinePlace {
  readonly baseline?: Baseline;
  /** Why there is none, as a sentence, unless the project just has none. */
  readonly problem?: string;
}

export function readProjectBaseline(place: BaselinePlace): ProjectBaseline {
  const { file } = place;
  try {
    if (!fs.existsSync(file)) throw new Error(`the baseline ${file} is missing`);
    return { ...place, baseline: readBaseline(file, undefined) };
  } catch (error) {
    const cause = causeOf(error).replace(file, () => path.basename(file));
    return { ...place, problem: `No warning counts as accepted, as ${cause}.` };
  }
}

/** An entry for the user's own call names its file, which a report's warning without its line no longer has. */
export const canBeCompared = ({ rule, whose }: Warning): boolean =>
  rule !== 'unmatched' || (whose !== 'own' && whose !== 'feature');

/** By the id of each warning. */
export function standingsOf(
  warnings: readonly Warning[],
  baseline: Baseline,
  root: string,
): Map<string, Standing> {
  const compared = inReportOrder(warnings.filter((each) => canBeCompared(each) && !isOnlyForNote(each)));
  const { added, accepted } = compare(compared, [], baseline, root);
  return new Map(
    compared.map((warning) => [
      warning.id,
      { isAccepted: !added.has(warning), reason: accepted.get(warning)?.reason },
    ]),
  );
}

import { holderPlaces } from './leaks';
import { packageLabel, type SourceFrame, type Warning } from '../../model/warning';

/** The hover lists all related lines above the advice, and the Problems view gives each a row. The tree has the whole stack. */
const MOST_CALLERS = 2;
const MOST_HOLDERS = 3;

export interface RelatedLine {
  readonly frame: SourceFrame;
  readonly label: string;
}

/** The lines that tell a warning's cause: those of its story or its listeners or else the user's nearest callers, and the line at fault. */
export function relatedLines(warning: Warning): RelatedLine[] {
  const { site, rule, frames, story = [] } = warning;
  // The stack is that of whoever added the last listener, and did not lead to a site that has moved.
  const callers = (rule === 'listener' ? [] : frames)
    .filter(({ kind }) => kind === 'user')
    .map((frame) => ({ frame, label: `${frame.async ? 'started' : 'called'} from ${frame.name ?? 'here'}` }));
  const told = story.map((frame) => ({ frame, label: frame.label }));

  const seen = new Set([`${site?.line} ${site?.file}`]);
  const isNew = ({ frame: { line, file } }: RelatedLine) => seen.size < seen.add(`${line} ${file}`).size;
  const holders = holderPlaces(warning)
    .map(({ place, label }) => ({ frame: place, label }))
    .filter(isNew)
    .slice(0, MOST_HOLDERS);
  const cause = [...holders, ...[...told, ...lineAtFault(warning)].filter(isNew)];
  return [
    ...cause,
    ...callers.filter(isNew).slice(0, told.length > 0 || cause.length > 2 ? 0 : MOST_CALLERS),
  ];
}

function lineAtFault({ inside, chain, whose }: Warning): RelatedLine[] {
  const culprit = chain.at(-1);
  if (!inside || !culprit) return [];
  const label = `${whose === 'package' ? 'the line at fault, in' : 'raised here, in'} ${packageLabel(culprit)}`;
  return [{ frame: { ...inside, kind: 'package', package: culprit }, label }];
}

// Counts an emitter's listeners by who added them.
import type { ListenerGroup, Listeners } from '../../protocol/listeners';
import type { Clues } from '../clues/clues';
import { ANY_OF_NODE, nodeFeatureOf, type NodeFeature } from './nodesListeners';
import { isSameLine, Origins, type Origin } from './origins';

/** The listeners of one origin. */
export interface Holding {
  readonly count: number;
  readonly name: string;
  readonly isLast: boolean;
  /** None if it was not found, and several if there is no telling which. */
  readonly origins: readonly Origin[];
  readonly feature?: NodeFeature;
}

/** The largest first. */
export function holdingsOf(clues: Clues, { event, groups }: Listeners): Holding[] {
  const search = new Origins(clues, event);
  const holdings = new Map<unknown, Holding>();
  for (const group of groups) {
    const { count, name, isLast = false } = group;
    for (const part of split(clues, { count, name, isLast, ...trace(clues, search, group) })) {
      const key = identityOf(part, group) ?? part;
      const known = holdings.get(key);
      holdings.set(
        key,
        known ? { ...known, count: known.count + part.count, isLast: known.isLast || part.isLast } : part,
      );
    }
  }
  const withCallers = (holding: Holding) =>
    holding.feature && !holding.isLast && holding.count > 1
      ? { ...holding, origins: search.ofFeature(holding.feature) }
      : holding;
  return [...holdings.values()].map(withCallers).sort((a, b) => b.count - a.count);
}

function trace(clues: Clues, search: Origins, group: ListenerGroup): Pick<Holding, 'origins' | 'feature'> {
  const [written] = clues.resolve(group.frame ? [group.frame] : []);
  if (written && !group.isBound) {
    if (written.kind === 'node') return { origins: [], feature: nodeFeatureOf(group) ?? ANY_OF_NODE };
    if (written.kind === 'user' || written.kind === 'package') return { origins: search.atFrame(written) };
  }

  const loaded = search.inLoadedFiles(group);
  if (loaded.length > 0) {
    // Of several methods with one name, the debugger knows which was bound.
    const beside = loaded.filter(({ frame }) => frame.file === written?.file);
    return { origins: oneOfCopies(beside.length > 0 ? beside : loaded) };
  }
  if (written?.kind === 'user') return { origins: search.atFrame(written) };
  const feature = nodeFeatureOf(group);
  if (feature) return { origins: [], feature };
  const sources = search.inSources(group);
  // The stack has the files that added the last listener.
  return {
    origins: sources.length > 0 || group.isLast ? sources : oneOfCopies(search.inPackageFiles(group)),
  };
}

/** A package can be installed many times, and can hold several builds of its code. */
function oneOfCopies(origins: readonly Origin[]): readonly Origin[] {
  const names = new Set(origins.map(({ frame }) => frame.package?.name));
  return names.size === 1 && !names.has(undefined) ? origins.slice(0, 1) : origins;
}

/** Where one text stands in several places, a place outside any loop or function has added only one. */
function split(clues: Clues, holding: Holding): Holding[] {
  const { count, origins, isLast } = holding;
  if (origins.length < 2) return [holding];
  const isOnStack = ({ frame }: Origin) => isLast && clues.frames.some((each) => isSameLine(each, frame));
  const single = (origin: Origin) => ({ ...holding, count: 1, origins: [origin], isLast: isOnStack(origin) });
  if (origins.length === count && origins.every(({ runsOnce }) => runsOnce)) return origins.map(single);

  const last = origins.find(isOnStack);
  if (last && count === 1) return [single(last)];
  const others = origins.filter((origin) => origin !== last);
  if (!last?.runsOnce || others.every(({ runsOnce }) => runsOnce)) return [holding];
  return [{ ...holding, count: count - 1, origins: others, isLast: false }, single(last)];
}

/** Groups with the same identity are one holding. */
function identityOf({ feature, origins }: Holding, { text, name }: ListenerGroup): unknown {
  // One call of `pipeline` adds several listeners to an event.
  if (feature) return feature.calls.length > 0 ? feature : undefined;
  const [origin, another] = origins;
  if (!origin || another) return undefined;
  const { file, line, column, package: owner } = origin.frame;
  return owner ? `${owner.name}\n${text ?? name}` : `${file}:${line}:${column}`;
}

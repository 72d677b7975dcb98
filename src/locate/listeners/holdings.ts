// Counts an emitter's listeners by who added them.
import type { Package } from '../../project/packages';
import type { ListenerGroup, Listeners } from '../../protocol/listeners';
import type { Clues } from '../clues/clues';
import { isIn } from '../frames/frameOrder';
import type { SourceFrame } from '../frames/sourceFrames';
import { ANY_OF_NODE, nodeFeatureOf, standInFeature, type NodeFeature } from './nodesListeners';
import { isSameLine, Origins, type Origin } from './origins';
import { isInStandIn } from './standIns';

/** The listeners of one origin. */
export interface Holding {
  readonly count: number;
  readonly name: string;
  readonly isLast: boolean;
  /** None if it was not found, and several if there is no telling which. */
  readonly origins: readonly Origin[];
  readonly feature?: NodeFeature;
  /** Another call can have added some, so only the last is known to be from the stack. */
  readonly hasRivals?: boolean;
}

type Traced = Pick<Holding, 'origins' | 'feature'>;

/** The largest first. `adder` has added the last listener. */
export function holdingsOf(
  clues: Clues,
  { event, groups }: Listeners,
  adder: SourceFrame | undefined,
): Holding[] {
  const search = new Origins(clues, event);
  const holdings = new Map<unknown, Holding>();
  for (const group of groups) {
    const { count, name, isLast = false } = group;
    for (const part of split(clues, { count, name, isLast, ...pastStandIn(trace(clues, search, group)) })) {
      const key = identityOf(part, group) ?? part;
      const known = holdings.get(key);
      holdings.set(
        key,
        known ? { ...known, count: known.count + part.count, isLast: known.isLast || part.isLast } : part,
      );
    }
  }
  return [...holdings.values()]
    .flatMap((holding) => withCallers(clues, search, holding, adder))
    .sort((a, b) => b.count - a.count);
}

/** The listeners that Node adds look the same whoever asked for them, and the stack shows the caller of only one. */
function withCallers(
  clues: Clues,
  search: Origins,
  holding: Holding,
  adder: SourceFrame | undefined,
): Holding[] {
  const { feature, count, isLast } = holding;
  if (!feature || count === 1) return [holding];
  const own = search.ownCallsOf(feature);
  // Searching all packages is slow, so it is left until the answer depends on it.
  const earlierOrigins = () => (own.length === 0 || search.packagesCalling(feature).length > 0 ? [] : own);
  if (!isLast) return [{ ...holding, origins: earlierOrigins() }];

  const isAdder = ({ frame }: Origin) => adder !== undefined && isSameLine(frame, adder);
  const isOffStack = (each: Package) => !clues.inside.some((frame) => isIn(frame, each));
  const hasOtherCalls = own.some((origin) => !isAdder(origin));
  const isUsersLoop = own.some((origin) => isAdder(origin) && !origin.runsOnce);
  const isUsersOnlyCall = own.some(isAdder) && !isUsersLoop;
  const isOthers = adder?.package
    ? hasOtherCalls
    : isUsersOnlyCall && (hasOtherCalls || search.packagesCalling(feature).some(isOffStack));
  if (isOthers) {
    const origins = earlierOrigins().filter((origin) => !isAdder(origin));
    return [
      { ...holding, isLast: false, count: count - 1, origins },
      { ...holding, count: 1 },
    ];
  }
  const imported = new Map(clues.imports.map(({ package: each }) => [each.folder, each]));
  const rivals = search.packagesCalling(feature, [...imported.values()].filter(isOffStack));
  return [{ ...holding, hasRivals: hasOtherCalls || rivals.length > 0 }];
}

function pastStandIn(traced: Traced): Traced {
  const frames = traced.origins.map(({ frame }) => frame);
  const name = frames.every(isInStandIn) ? frames[0]?.package?.name : undefined;
  return name ? { origins: [], feature: standInFeature(name) } : traced;
}

function trace(clues: Clues, search: Origins, group: ListenerGroup): Traced {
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
  // The stack has the files that added the last listener, and a debugger names the file of any.
  const wasSearched = group.isLast || (written !== undefined && search.isLoaded(written));
  return { origins: sources.length > 0 || wasSearched ? sources : oneOfCopies(search.inPackageFiles(group)) };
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
  if (feature) return feature.calls.length > 0 ? feature.label : undefined;
  const [origin, another] = origins;
  if (!origin || another) return undefined;
  const { file, line, column, package: owner } = origin.frame;
  return owner ? `${owner.name}\n${text ?? name}` : `${file}:${line}:${column}`;
}

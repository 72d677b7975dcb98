// From a group of listeners to the places that can have added it.
import type { Node } from '@babel/types';
import type { Package } from '../../project/packages';
import type { Position } from '../../protocol/frames';
import type { ListenerGroup } from '../../protocol/listeners';
import { filesLike, sourcesOf } from '../../syntax/compiledFunctions';
import {
  addingsOfName,
  bindingsOf,
  callsOf,
  functionAt,
  listenerCodeOf,
  type Adding,
} from '../../syntax/listeners';
import { offsetOf, positionOf, type TextFile } from '../../syntax/textFile';
import type { Clues } from '../clues/clues';
import type { SourceFrame } from '../frames/sourceFrames';
import type { NodeFeature } from './nodesListeners';
import { filesOfPackages, loadedFiles, packageFiles } from './searchedFiles';
import { isStandIn } from './standIns';

/** A shorter text, such as `() => {}`, can stand anywhere. It counts only where it is seen to be added. */
const DISTINCT_LENGTH = 40;
const MOST_PARSED = 20;

/** What a place is seen to do, from the least telling to the most. */
const EVIDENCE = ['written', 'added', 'addedToEvent'] as const;

/** The call that adds a listener or, where none is found, the listener itself. */
export interface Origin {
  readonly frame: SourceFrame;
  readonly evidence: (typeof EVIDENCE)[number];
  readonly runsOnce?: boolean;
  readonly isWrapper?: boolean;
  readonly emitter?: string;
}

/** Each search gives the places that fit best. If there are several, there is no telling which it was. */
export class Origins {
  private readonly loaded: readonly TextFile[];
  private inPackages: readonly TextFile[] | undefined;

  constructor(
    private readonly clues: Clues,
    private readonly event: string | undefined,
  ) {
    this.loaded = loadedFiles(clues);
  }

  /** For a function whose place a debugger gave. */
  atFrame(frame: SourceFrame): Origin[] {
    const file = frame.changed ? undefined : this.clues.fileAsRun(frame);
    const node = file && functionAt(file, offsetOf(file, frame));
    const found = node ? this.best(this.ofCode(file, node)) : [];
    return found.length > 0 ? found : [{ frame, evidence: 'written' }];
  }

  inLoadedFiles(group: ListenerGroup): Origin[] {
    const isNative = group.text === undefined && !group.isBound;
    return isNative ? this.ofNative(group.name) : this.inFiles(group, this.loaded);
  }

  inPackageFiles(group: ListenerGroup): Origin[] {
    return this.inFiles(group, this.packages);
  }

  /** For a function that a loader compiled from a file of the user's. */
  inSources({ text }: ListenerGroup): Origin[] {
    if (text === undefined) return [];
    const sources = sourcesOf(text, this.fewOf(filesLike(text, this.clues.ownCode.files)));
    const found = sources.flatMap(({ file, node }) => this.ofCode(file, node));
    return this.best(found.filter(({ evidence }) => evidence !== 'written'));
  }

  /** The user's calls of a feature of Node's. */
  ownCallsOf(feature: NodeFeature): Origin[] {
    return callersIn(this.clues.ownCode.files, feature).flatMap((file) =>
      callsOf(file, feature.calls).flatMap((place) =>
        this.originAt(file, place, { ...place, evidence: 'added' }),
      ),
    );
  }

  /** The packages that have a call of it. Without `among`, that takes reading all of them. */
  packagesCalling(feature: NodeFeature, among?: readonly Package[]): Package[] {
    if (feature.calls.length === 0) return [];
    const files = among ? filesOfPackages(this.clues.project.files, among) : this.packages;
    return callersIn([...this.loaded, ...files], feature)
      .map((file) => this.clues.project.ownerOf(file.path))
      .filter((owner): owner is Package => typeof owner === 'object' && !isStandIn(owner.name))
      .filter((owner) => among?.some(({ folder }) => folder === owner.folder) ?? true);
  }

  isLoaded({ file }: SourceFrame): boolean {
    return this.loaded.some(({ path }) => path === file);
  }

  /** A native function has no text. Those with no name either are what a promise's executor is given. */
  private ofNative(name: string): Origin[] {
    const names = name ? [name] : ['resolve', 'reject'];
    const mayAdd = (file: TextFile) =>
      this.namesEvent(file) && names.some((each) => file.text.includes(each));
    return this.fewOf(this.loaded.filter(mayAdd)).flatMap((file) =>
      names
        .flatMap((each) => addingsOfName(file, each))
        .filter(({ event }) => event === this.event)
        .flatMap((adding) => this.originAt(file, adding, { ...adding, evidence: 'addedToEvent' })),
    );
  }

  private get packages(): readonly TextFile[] {
    return (this.inPackages ??= packageFiles(this.clues));
  }

  private inFiles({ text, name, isBound }: ListenerGroup, files: readonly TextFile[]): Origin[] {
    const sought = isBound && name ? `${name}.bind(` : text;
    if (sought === undefined) return [];
    const isDistinct = sought.length >= DISTINCT_LENGTH;
    const found = this.fewOf(files.filter((file) => file.text.includes(sought))).flatMap((file) => {
      if (isBound) return bindingsOf(file, name).flatMap((node) => this.ofCode(file, node));
      return offsetsOf(sought, file.text).flatMap((offset) => {
        const node = functionAt(file, offset);
        // A file may be too large to parse.
        if (!node) return isDistinct ? this.originAt(file, positionOf(file, offset), {}) : [];
        // The text of a static method starts after the keyword.
        const isWhole = node.start === offset || node.type === 'ClassMethod';
        return isWhole ? this.ofCode(file, node) : [];
      });
    });
    const isOnlyOwn = found.length === 1 && found[0]?.frame.kind === 'user' && /\w/.test(sought);
    return this.best(found.filter(({ evidence }) => evidence !== 'written' || isDistinct || isOnlyOwn));
  }

  /** Of too many files to parse, those that name the event. */
  private fewOf(files: readonly TextFile[]): readonly TextFile[] {
    const few = files.length > MOST_PARSED ? files.filter((file) => this.namesEvent(file)) : files;
    return few.length > MOST_PARSED ? [] : few;
  }

  private namesEvent({ text }: TextFile): boolean {
    return ["'", '"', '`'].some((quote) => text.includes(`${quote}${this.event}${quote}`));
  }

  private ofCode(file: TextFile, node: Node): Origin[] {
    const { name, addings, isWrapper } = listenerCodeOf(file, node);
    const added = (where: TextFile, all: readonly Adding[]) =>
      all
        .filter(({ event }) => event === undefined || event === this.event)
        .flatMap((adding) => {
          const evidence = adding.event === undefined ? 'added' : 'addedToEvent';
          return this.originAt(where, adding, { ...adding, evidence, isWrapper });
        });
    if (addings.length > 0) return added(file, addings);

    const elsewhere = name === undefined ? [] : this.importersOf(file, name);
    const imported = elsewhere.flatMap((other) => added(other, addingsOfName(other, name ?? '')));
    if (imported.length > 0) return imported;
    return this.originAt(file, positionOf(file, node.start ?? 0), { isWrapper });
  }

  /** The other files of the same owner that may add a function by its name. */
  private importersOf(file: TextFile, name: string): readonly TextFile[] {
    const folderOf = ({ path }: TextFile) => {
      const owner = this.clues.project.ownerOf(path);
      return typeof owner === 'object' ? owner.folder : owner;
    };
    const others = this.loaded.filter(
      (other) => other !== file && other.text.includes(name) && this.namesEvent(other),
    );
    return this.fewOf(others.filter((other) => folderOf(other) === folderOf(file)));
  }

  private originAt(file: TextFile, { line, column }: Position, facts: Partial<Origin>): Origin[] {
    const { evidence = 'written', runsOnce, isWrapper, emitter } = facts;
    return this.clues
      .resolve([{ file: file.path, line, column }])
      .map((frame) => ({ frame, evidence, runsOnce, isWrapper, emitter }));
  }

  /** A build and its source can lead to the same line. */
  private best(origins: readonly Origin[]): Origin[] {
    const rankOf = ({ evidence }: Origin) => EVIDENCE.indexOf(evidence);
    const top = Math.max(...origins.map(rankOf));
    const best = origins.filter((origin) => rankOf(origin) === top);
    return best.filter(
      ({ frame }, index) => best.findIndex((other) => isSameLine(other.frame, frame)) === index,
    );
  }
}

export const isSameLine = (a: SourceFrame, b: SourceFrame): boolean => a.file === b.file && a.line === b.line;

function callersIn(files: readonly TextFile[], { calls }: NodeFeature): TextFile[] {
  const call = new RegExp(`\\b(?:${calls.join('|')})\\(`);
  return calls.length === 0 ? [] : files.filter(({ text }) => call.test(text));
}

function offsetsOf(sought: string, text: string): number[] {
  const offsets: number[] = [];
  for (let at = -1; (at = text.indexOf(sought, at + 1)) >= 0;) offsets.push(at);
  return offsets;
}

import { Run } from '../model/run';
import type { Site } from '../model/warning';
import { Files } from '../project/files';
import type { Log } from '../protocol/runs';
import { isObject } from '../protocol/shapes';
import { splitLines } from '../protocol/text';
import { textOf } from './outlines';
import { parseSavedRuns, type SavedRun, type SavedSite } from './savedFormat';

export interface Restored {
  readonly runs: readonly Run[];
  /** What each file with a site holds now. Null if it is gone. */
  readonly texts: ReadonlyMap<string, string | null>;
}

/** The runs in a text that `savedText` made. Throws an error that says what is wrong with it. */
export function restoreRuns(text: string, log: Log): Restored {
  const { files, runs } = parseSavedRuns(text);
  const disk = new Files(log);
  const texts = new Map(files.map(({ file }) => [file, disk.read(file)?.text ?? null]));
  const sites = sitesIn(runs);
  files.forEach(({ file, outline }, index) => {
    const inFile = sites.get(index) ?? [];
    const knownLines = [...splitLines(texts.get(file) ?? ''), ...inFile.map(({ lineText }) => lineText)];
    const snapshot = { text: textOf(outline, knownLines) };
    for (const site of inFile) Object.assign(site, { snapshot } satisfies Partial<Site>);
    sites.delete(index);
  });
  if (sites.size > 0) throw new Error('a site is in a file that it does not list');
  disk.refresh();
  return { runs: runs.map(runOf), texts };
}

/** By the index of their file's outline. */
function sitesIn(runs: readonly SavedRun[]): Map<number, SavedSite[]> {
  const sites = new Map<number, SavedSite[]>();
  function visit(value: unknown): void {
    if (isObject(value) && 'lineText' in value) {
      const site = value as unknown as SavedSite;
      if (!sites.get(site.outline)?.push(site)) sites.set(site.outline, [site]);
    } else if (typeof value === 'object' && value) Object.values(value).forEach(visit);
  }
  visit(runs);
  return sites;
}

function runOf({ start, seenAt, notices, check, warnings }: SavedRun): Run {
  const run = new Run({ ...start, restoredFrom: seenAt }, undefined);
  run.ended = true;
  run.seenAt = seenAt;
  run.check = check && { ...check, caveats: new Map(check.caveats.map((each) => [each.name, each])) };
  for (const notice of notices) run.notices.add(notice);
  for (const { origins, bounds, growths, ...warning } of warnings) {
    const sets = { origins: new Set(origins), bounds: new Set(bounds), growths: new Set(growths) };
    run.add({ ...warning, ...sets });
  }
  return run;
}

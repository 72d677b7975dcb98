// Whether the package of an earlier warning is still installed in the version that raised it.
import * as path from 'node:path';
import type { Run } from '../model/run';
import { culpritOf, type Package } from '../model/warning';
import { Files } from '../project/files';
import { manifestIn } from '../project/manifests';
import { packageAt, resolvePackage } from '../project/packages';
import type { Log } from '../protocol/runs';

/** What each link of a chain leads to today, from a folder. */
export function resolveChain(files: Files, from: string, names: readonly string[]): (Package | undefined)[] {
  const chain: (Package | undefined)[] = [];
  for (const name of names) chain.push(resolvePackage(files, chain.at(-1)?.folder ?? from, name));
  return chain;
}

/** Notes it on the warnings of the runs that have ended. Returns whether that was news. */
export function markChangedPackages(runs: readonly Run[], log: Log): boolean {
  const files = new Files(log);
  let isNews = false;
  for (const { entries, start } of runs.filter(({ ended }) => ended)) {
    for (const entry of entries.values()) {
      const { site, chain } = entry.location;
      const version = culpritOf(entry.location)?.version;
      if (version === undefined) continue;
      const now = installedFor(files, chain, site ? path.dirname(site.file) : start.context.cwd);
      const packageNow = now?.version === version ? undefined : (now?.version ?? null);
      isNews ||= packageNow !== entry.since?.packageNow;
      entry.since = { ...entry.since, packageNow };
    }
  }
  files.refresh();
  return isNews;
}

function installedFor(
  files: Files,
  chain: readonly Package[],
  from: string | undefined,
): Package | undefined {
  const { folder, version = '', installedAs } = chain.at(-1) as Package;
  const inPlace = manifestIn(files, folder) && packageAt(files, folder, installedAs);
  // pnpm and Yarn have a folder for each version, which can outlast its use.
  if (from === undefined || (inPlace && !folder.includes(version))) return inPlace;
  const names = chain.map((each) => each.installedAs);
  return resolveChain(files, from, names).at(-1) ?? inPlace;
}

// Brings the editor's runs up to date with what a fix has told of itself.
import { takeInFix, type Proof } from '../model/afterFix';
import { Run } from '../model/run';
import { renamed } from '../model/sources';
import type { Store } from '../model/store';
import { Files } from '../project/files';
import type { Log, RunStart } from '../protocol/runs';
import { restoreRuns } from './restoring';

export interface EndedFix extends Omit<Proof, 'run'> {
  /** What the script's run is called in the editor. */
  readonly start: Pick<RunStart, 'key' | 'label'>;
  /** The text of that run. */
  readonly run: string;
  readonly folder: string;
  readonly changedFiles: readonly string[];
}

export function takeIn(store: Store, fix: EndedFix, log: Log): void {
  const { folder, changedFiles } = fix;
  const disk = new Files(log);
  const { runs, texts } = restoreRuns(fix.run, log);
  const [last] = runs;
  if (!last) return;

  // The fix knows its folder by the real path, and the editor may have opened it through a link.
  const real = disk.real(folder);
  const asOpened = (file: string) => (file.startsWith(real) ? folder + file.slice(real.length) : file);
  const inKey = (file: string) => JSON.stringify(file).slice(0, -1);
  const ended = fix.ended.map((each) => ({
    ...each,
    key: each.key.replace(inKey(real), () => inKey(folder)),
  }));

  const context = { ...last.start.context, cwd: folder };
  const run = new Run({ ...fix.start, context, notes: last.start.notes, source: 'fix' }, undefined);
  run.ended = true;
  run.check = last.check;
  for (const notice of last.notices) run.notices.add(notice);
  for (const entry of last.entries.values())
    run.add({ ...entry, location: renamed(entry.location, real, folder) });

  // The editor hears of these changes only a moment later.
  for (const file of [...changedFiles, ...texts.keys()])
    store.fileChanged(asOpened(file), disk.read(file)?.text ?? null);
  takeInFix(store, { ...fix, run, ended });
}

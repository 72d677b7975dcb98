// A run that our command has made for the editor, and has sent in the format in which runs are saved.
import { Run } from '../model/run';
import { renamed } from '../model/sources';
import type { Store } from '../model/store';
import { Files } from '../project/files';
import type { Log, RunStart } from '../protocol/runs';
import { restoreRuns } from './restoring';

export interface SentRun {
  /** What it is called in the editor. */
  readonly start: Pick<RunStart, 'key' | 'label' | 'source'>;
  /** Its text. */
  readonly run: string;
  readonly folder: string;
  readonly changedFiles: readonly string[];
}

/** Also tells the store what the run's files hold now, as the editor hears of a change only a moment later. */
export function receiveRun(store: Store, sent: SentRun, log: Log): Run | undefined {
  const { folder, changedFiles } = sent;
  const disk = new Files(log);
  const { runs, texts } = restoreRuns(sent.run, log);
  const [last] = runs;
  if (!last) return undefined;

  // The command knows its folder by the real path, and the editor may have opened it through a link.
  const real = disk.real(folder);
  const asOpened = (file: string) => (file.startsWith(real) ? folder + file.slice(real.length) : file);
  const context = { ...last.start.context, cwd: folder };
  const run = new Run({ ...sent.start, context, notes: last.start.notes }, undefined);
  run.ended = true;
  run.check = last.check;
  for (const notice of last.notices) run.notices.add(notice);
  for (const entry of last.entries.values())
    run.add({ ...entry, location: renamed(entry.location, real, folder) });

  for (const file of [...changedFiles, ...texts.keys()])
    store.fileChanged(asOpened(file), disk.read(file)?.text ?? null);
  return run;
}

/** A check that was cut short has not shown that the errors of the last whole one are gone, so those stay. */
export function takeInCheck(store: Store, sent: SentRun, log: Log): void {
  const keyIfCut = `${sent.start.key}\ncut short`;
  const whole = receiveRun(store, sent, log);
  const run = whole?.check?.tried?.isWhole
    ? whole
    : receiveRun(store, { ...sent, start: { ...sent.start, key: keyIfCut } }, log);
  store.removeRuns(keyIfCut);
  if (run) store.addRun(run);
}

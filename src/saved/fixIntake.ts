// Brings the editor's runs up to date with what a fix has told of itself.
import { takeInFix, type Proof } from '../model/afterFix';
import type { Store } from '../model/store';
import { Files } from '../project/files';
import type { Log } from '../protocol/runs';
import { receiveRun, type SentRun } from './commandRun';

export type EndedFix = Omit<Proof, 'run'> & SentRun;

export function takeIn(store: Store, fix: EndedFix, log: Log): void {
  const { folder } = fix;
  const run = receiveRun(store, { ...fix, start: { ...fix.start, source: 'fix' } }, log);
  if (!run) return;

  // A key has the real path of its file.
  const real = new Files(log).real(folder);
  const inKey = (file: string) => JSON.stringify(file).slice(0, -1);
  const ended = fix.ended.map((each) => ({
    ...each,
    key: each.key.replace(inKey(real), () => inKey(folder)),
  }));
  takeInFix(store, { ...fix, run, ended });
}

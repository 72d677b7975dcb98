// An install can fill the disk and leave a lock file cut short. Giving this space back makes room for the restore.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { StoredJournal } from './journals';
import { isReadOnly } from './offLimits';

const RESERVE = '.node-warnings-reserve';
const SPARE_BYTES = 64 * 1024;

/** Beside the journal, and on the project's disk in folders that neither git nor a package manager looks into. */
function reservesOf({ folder, data }: StoredJournal): string[] {
  const homes = Object.keys(data.installs).flatMap(
    (root) =>
      ['node_modules', '.yarn'].map((name) => path.join(root, name)).find((each) => fs.existsSync(each)) ??
      [],
  );
  return [...homes, folder].filter((home) => !isReadOnly(home)).map((home) => path.join(home, RESERVE));
}

export function reserveSpace(journal: StoredJournal): void {
  const sizeOf = (file: string) => (fs.existsSync(file) ? fs.statSync(file).size : 0);
  const bytes = journal.data.entries.reduce((sum, { file }) => sum + sizeOf(file), SPARE_BYTES);
  for (const file of reservesOf(journal)) fs.writeFileSync(file, Buffer.alloc(bytes, 1));
}

export function releaseSpace(journal: StoredJournal): void {
  for (const file of reservesOf(journal)) fs.rmSync(file, { force: true });
}

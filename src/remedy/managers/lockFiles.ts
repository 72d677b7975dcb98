import * as fs from 'node:fs';
import * as path from 'node:path';

/** npm keeps a yarn.lock up to date too. */
export const lockFilesIn = (folder: string): string[] =>
  ['package-lock.json', 'npm-shrinkwrap.json', 'pnpm-lock.yaml', 'yarn.lock'].map((name) =>
    path.join(folder, name),
  );

export const hasLockFile = (folder: string): boolean =>
  lockFilesIn(folder).some((file) => fs.existsSync(file));

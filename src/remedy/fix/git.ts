// What git knows of a file. Both paths are real ones, and `root` is the project's boundary.
import { spawnSync } from 'node:child_process';
import * as path from 'node:path';
import ignore from 'ignore';
import { ancestors, relativeTo } from '../../project/paths';
import { textOf } from '../managers/textOf';
import { isInside, repositoryOf } from './boundary';

/** Undefined if there is no repository, or no git that will read it. */
function askGit(root: string, file: string, ...question: readonly string[]): string | undefined {
  if (!repositoryOf(root)) return undefined;
  const { status, stdout } = spawnSync('git', [...question, '--', `./${relativeTo(root, file)}`], {
    cwd: root,
    encoding: 'utf8',
    windowsHide: true,
  });
  // `check-ignore` says no with 1.
  return status === 0 || status === 1 ? stdout : undefined;
}

/** Git does not ignore a file that it tracks, whatever the patterns say. */
export function isIgnored(root: string, file: string): boolean {
  const answer = askGit(root, file, 'check-ignore');
  return answer === undefined ? isInIgnoreFiles(root, file) : answer !== '';
}

/** The nearest .gitignore that has a pattern for the file decides. */
function isInIgnoreFiles(root: string, file: string): boolean {
  const verdicts = ancestors(path.dirname(file))
    .filter((folder) => isInside(root, folder))
    .map((folder) => ignore().add(textOf(folder, '.gitignore')).test(relativeTo(folder, file)));
  return verdicts.find(({ ignored, unignored }) => ignored || unignored)?.ignored ?? false;
}

export const isMarked = (root: string, file: string, as: 'generated' | 'vendored'): boolean =>
  /: (?:set|true)$/m.test(askGit(root, file, 'check-attr', `linguist-${as}`) ?? '');

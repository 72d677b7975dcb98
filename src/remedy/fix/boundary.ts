// Where one project ends and another begins, for what a fix may change, lock and undo.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { ancestors, below } from '../../project/paths';
import { hasLockFile } from '../managers/lockFiles';

export const realPathOf = (file: string): string =>
  fs.existsSync(file) ? fs.realpathSync.native(file) : file;

export const isInside = (folder: string, file: string): boolean => below(folder, file) !== undefined;

const nearestWith = (name: string, folder: string) =>
  ancestors(folder).find((each) => fs.existsSync(path.join(each, name)));

/** A submodule and a worktree count too, as their `.git` is a file. */
export const repositoryOf = (folder: string): string | undefined => nearestWith('.git', folder);

const markedRootOf = (folder: string) => repositoryOf(folder) ?? ancestors(folder).find(hasLockFile);

/** The real folder that holds all of a project: its repository, or else that of its lock file or package.json. */
export function boundaryOf(root: string): string {
  const folder = realPathOf(root);
  return markedRootOf(folder) ?? nearestWith('package.json', folder) ?? folder;
}

/** Whether a folder is in a project, and not in another that is nested in it. */
export function belongsTo(project: string, folder: string): boolean {
  const [outer, inner] = [realPathOf(project), realPathOf(folder)];
  return isInside(outer, inner) && markedRootOf(outer) === markedRootOf(inner);
}

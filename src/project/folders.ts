import * as fs from 'node:fs';
import * as path from 'node:path';
import { ancestors, toPath } from './paths';

export const SETTINGS_FILE = path.join('.vscode', 'settings.json');

export interface ProjectFolders {
  readonly cwd: string;
  /** What the editor would have open: the nearest folder with its settings or a repository. */
  readonly root: string;
  /** Where the paths start that a code host is given. */
  readonly repository: string;
}

export function findProject(given: string): ProjectFolders {
  const cwd = toPath(given) ?? given;
  const isRoot = (folder: string) =>
    [SETTINGS_FILE, '.git'].some((name) => fs.existsSync(path.join(folder, name)));
  const root = ancestors(cwd).find(isRoot) ?? cwd;
  const checkout = ancestors(cwd).find((folder) => fs.existsSync(path.join(folder, '.git')));
  return { cwd, root, repository: checkout ?? process.env.GITHUB_WORKSPACE ?? root };
}

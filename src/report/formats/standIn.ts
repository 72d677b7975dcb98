import * as fs from 'node:fs';
import * as path from 'node:path';
import { isInNodeModules } from '../../protocol/frames';
import type { Warning } from '../../model/warning';

/** For formats that need a file for every warning: the nearest package.json, or else the script, or the root. */
export function standInFor({ origins }: Warning, roots: readonly string[]): string | undefined {
  const isOwn = (file: string | undefined): file is string =>
    file !== undefined && !isInNodeModules(file + path.sep) && roots.some((root) => isWithin(root, file));
  const [{ script, cwd } = {}] = origins;
  const starts = [script && path.dirname(script), cwd, ...roots].filter(isOwn);
  for (const start of starts) {
    for (let folder = start; isOwn(folder); folder = path.dirname(folder)) {
      const manifest = path.join(folder, 'package.json');
      if (fs.existsSync(manifest)) return manifest;
      if (folder === path.dirname(folder)) break;
    }
  }
  return isOwn(script) && fs.existsSync(script) ? script : (roots[0] ?? script);
}

function isWithin(root: string, file: string): boolean {
  const relative = path.relative(root, file);
  return path.isAbsolute(file) && !path.isAbsolute(relative) && relative.split(path.sep)[0] !== '..';
}

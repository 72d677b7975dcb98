import * as fs from 'node:fs';
import * as path from 'node:path';
import { findProject } from '../project/folders';

const USUAL_NAME = 'node-warnings.json';

export interface BaselinePlace {
  /** Where the paths of its entries start. It is the root that the command would find. */
  readonly root: string;
  readonly file: string;
  /** All the places at which it is looked for. */
  readonly candidates: readonly string[];
  /** It exists, or a setting names it. */
  readonly isExpected: boolean;
}

/** `named` is relative to the folder. Without it, the usual name is looked for there, and then at the project's root. */
export function baselinePlaceFor(folder: string, named: string): BaselinePlace {
  const { root } = findProject(folder);
  const usual = named ? path.resolve(folder, named) : path.join(root, USUAL_NAME);
  const candidates = [...new Set([named ? usual : path.join(folder, USUAL_NAME), usual])];
  const found = candidates.find((file) => fs.existsSync(file));
  return { root, candidates, file: found ?? usual, isExpected: found !== undefined || named !== '' };
}

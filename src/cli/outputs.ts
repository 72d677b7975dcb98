import * as fs from 'node:fs';
import * as path from 'node:path';
import { causeOf } from '../protocol/messages';
import { UsageError, type Options } from './options';

/** A long run should not end in a report that cannot be written. */
export function checkOutputs({ output, baseline, updateBaseline }: Options): void {
  for (const file of [output, updateBaseline ? baseline : undefined]) {
    if (file === undefined) continue;
    try {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      if (stats?.isDirectory()) throw new Error('it is a folder');
      fs.accessSync(stats ? file : path.dirname(file), fs.constants.W_OK);
    } catch (error) {
      throw new UsageError(`cannot write ${file}: ${causeOf(error)}`);
    }
  }
}

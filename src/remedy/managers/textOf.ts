import * as fs from 'node:fs';
import * as path from 'node:path';

/** The text of a file without its byte-order mark. A missing file is empty. */
export function textOf(...parts: readonly string[]): string {
  const file = path.join(...parts);
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '') : '';
}

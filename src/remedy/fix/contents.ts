// Reads, compares and writes whole files. A missing file has no content.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';

export type Content = Buffer | undefined;

export function contentOf(file: string): Content {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

export const hashOf = (content: Content): string =>
  content ? createHash('sha256').update(content).digest('hex') : '';

export const isSame = (a: Content, b: Content): boolean => (a && b ? a.equals(b) : a === b);

/** In place, which keeps a file's links, owner and mode. */
export function writeDurably(file: string, content: Buffer | string): void {
  const descriptor = fs.openSync(file, 'w');
  try {
    fs.writeFileSync(descriptor, content);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

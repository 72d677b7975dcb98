import { createReadStream } from 'node:fs';
import { Parser } from 'tar/parse';
import type { ReadEntry } from 'tar/read-entry';
import type { PackageFiles } from '../../project/installed';
import { SearchFailure } from '../types';

export const MOST_UNPACKED_BYTES = 200 * 1024 * 1024;

/** Scripts, and commands, which have no extension. */
const WORTH_READING = /\.[cm]?js$|(?:^|\/)[^./]+$/;

export const tooLarge = (label: string): SearchFailure =>
  new SearchFailure(
    `${label} is over ${MOST_UNPACKED_BYTES / 2 ** 20} MB unpacked, which is too large to read.`,
  );

/** Reads a release's archive into memory. Nothing in it is written to disk, or run. */
export function readArchive(file: string, label: string): Promise<PackageFiles> {
  return new Promise((resolve, reject) => {
    const contents = new Map<string, Buffer[]>();
    const source = createReadStream(file);
    const parser = new Parser();
    const fail = (error: SearchFailure) => {
      source.destroy();
      reject(error);
    };
    let bytes = 0;

    parser.on('entry', (entry: ReadEntry) => {
      // Everything is in one folder, which is usually called `package`.
      const name = entry.path.replace(/^(?:\.\/)?[^/]+\//, '');
      const chunks: Buffer[] = [];
      if ((bytes += entry.size) > MOST_UNPACKED_BYTES) {
        fail(tooLarge(label));
        return;
      }
      if (entry.type !== 'Directory') contents.set(name, chunks);
      if (WORTH_READING.test(name)) entry.on('data', (chunk) => chunks.push(chunk));
      else entry.resume();
    });
    const read = (name: string) =>
      contents.has(name) ? Buffer.concat(contents.get(name) ?? []).toString() : undefined;
    parser.on('end', () => resolve({ names: [...contents.keys()], read }));
    const unreadable = ({ message }: Error) =>
      fail(new SearchFailure(`The archive of ${label} cannot be read: ${message}.`));
    source.on('error', unreadable);
    parser.on('error', unreadable);
    source.on('data', (chunk) => parser.write(chunk as Buffer)).on('end', () => parser.end());
  });
}

// What a lock file holds, as far as a fix's report needs it.
import * as path from 'node:path';
import { fieldsOf } from '../../project/manifests';
import { parseJson } from '../tools/tool';
import { lockFilesIn } from './lockFiles';
import { textOf } from './textOf';

export interface Lock {
  readonly name: string;
  /** The version of its format. */
  readonly format: string | undefined;
  /** The versions that each package is locked at. */
  readonly versions: ReadonlyMap<string, string>;
}

type Entry = readonly [name: string, version: string];

const entriesBy = (pattern: RegExp) => (text: string) =>
  [...text.matchAll(pattern)].map(([, name = '', version = '']): Entry => [name, version]);

const NPM = { format: /"lockfileVersion":\s*(\d+)/, entriesIn: npmEntries };
const READERS: Record<string, { format: RegExp; entriesIn(text: string): Entry[] }> = {
  'package-lock.json': NPM,
  'npm-shrinkwrap.json': NPM,
  'pnpm-lock.yaml': {
    format: /^lockfileVersion: '?([\d.]+)/m,
    entriesIn: entriesBy(/^ {2}'?\/?((?:@[^/\s]+\/)?[^@/\s']+)[@/](\d[^\s(_:']*)/gm),
  },
  'yarn.lock': {
    format: /(?:^# yarn lockfile v|^__metadata:\s+version: )(\d+)/m,
    entriesIn: entriesBy(/^"?(@?[^@\s"]+)@.*:\r?\n {2}version:? "?([^\s"]+)/gm),
  },
};

function npmEntries(text: string): Entry[] {
  const lock = fieldsOf(parseJson(text));
  const versionOf = (entry: unknown) => String(fieldsOf(entry).version);
  const nested = (dependencies: unknown): Entry[] =>
    Object.entries(fieldsOf(dependencies)).flatMap(([name, entry]) => [
      [name, versionOf(entry)] as const,
      ...nested(fieldsOf(entry).dependencies),
    ]);
  if (!lock.packages) return nested(lock.dependencies);
  return Object.entries(fieldsOf(lock.packages))
    .filter(([folder]) => folder.includes('node_modules/'))
    .map(([folder, entry]) => [folder.replace(/.*node_modules\//, ''), versionOf(entry)]);
}

/** Undefined if the folder has no lock file. */
export function lockIn(folder: string): Lock | undefined {
  for (const file of lockFilesIn(folder)) {
    const [name, text] = [path.basename(file), textOf(file)];
    const reader = READERS[name];
    if (!text || !reader) continue;
    const sets = new Map<string, Set<string>>();
    for (const [each, version] of reader.entriesIn(text))
      sets.set(each, (sets.get(each) ?? new Set<string>()).add(version));
    const versions = new Map([...sets].map(([each, set]) => [each, [...set].sort().join()]));
    return { name, format: reader.format.exec(text)?.[1], versions };
  }
  return undefined;
}

/** The packages that were added, removed, or locked at other versions. */
export const movedBetween = (before: Lock, after: Lock): string[] =>
  [...new Set([...before.versions.keys(), ...after.versions.keys()])].filter(
    (name) => before.versions.get(name) !== after.versions.get(name),
  );

// Reads a package.json. No field is trusted to have its proper form.
import * as path from 'node:path';
import { causeOf } from '../protocol/messages';
import type { Log } from '../protocol/runs';
import { perFile } from '../syntax/textFile';
import type { Files } from './files';

/** The content of a package.json. */
export type Manifest = Readonly<Record<string, unknown>>;

export const DEPENDENCY_SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies'] as const;

export const fieldsOf = (value: unknown): Manifest =>
  typeof value === 'object' && value ? (value as Manifest) : {};

const parseManifest = perFile((file, log: Log): Manifest => {
  try {
    return fieldsOf(JSON.parse(file.text));
  } catch (error) {
    log(`${file.path} is not valid JSON: ${causeOf(error)}`);
    return {};
  }
});

export function manifestIn(files: Files, folder: string): Manifest | undefined {
  const file = files.read(path.join(folder, 'package.json'));
  return file && parseManifest(file, files.log);
}

export const declaredKeys = (manifest: Manifest): string[] =>
  DEPENDENCY_SECTIONS.flatMap((section) => Object.keys(fieldsOf(manifest[section])));

/** The paths in an `exports` or `imports` field, but for those under these conditions. */
export function targetsOf(field: unknown, without: readonly string[]): string[] {
  if (typeof field === 'string') return [field];
  return Object.entries(fieldsOf(field)).flatMap(([key, value]) =>
    without.includes(key) ? [] : targetsOf(value, without),
  );
}

/** A program of its own, such as a package manager or a debugger, as opposed to a library. */
export const isTool = ({ bin, engines }: Manifest): boolean =>
  bin !== undefined || 'vscode' in fieldsOf(engines);

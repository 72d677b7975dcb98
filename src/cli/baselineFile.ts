import * as fs from 'node:fs';
import { causeOf } from '../protocol/messages';
import { decode } from '../protocol/text';
import { writeWhole } from '../records/agentFile';
import { UsageError } from './options';

const VERSION = 1;
const FIELDS = ['type', 'code', 'package', 'file', 'message'] as const;

/** A warning that the project has accepted. It has nothing that differs from one machine or commit to the next. */
export interface Accepted {
  readonly type: string;
  readonly code?: string;
  readonly package?: string;
  /** Relative to the project's root. */
  readonly file?: string;
  readonly message: string;
}

export const keyOf = (entry: Accepted): string => FIELDS.map((field) => entry[field] ?? '').join('\0');

/** Throws a `UsageError` that names the cause. */
export function readBaseline(file: string, mayBeMissing: boolean): Accepted[] {
  const unusable = (why: string) => new UsageError(`the baseline ${file} ${why}`);
  if (!fs.existsSync(file)) {
    if (mayBeMissing) return [];
    throw unusable('is missing. Write it with --update-baseline');
  }
  let text = '';
  let value: unknown;
  try {
    value = JSON.parse((text = decode(fs.readFileSync(file))));
  } catch (error) {
    if (/^(?:<{7}|>{7})/m.test(text)) throw unusable('has a merge conflict in it');
    throw unusable(`cannot be read as JSON: ${causeOf(error)}`);
  }

  const { version, warnings } = (value ?? {}) as { version?: unknown; warnings?: unknown };
  if (typeof version === 'number' && version > VERSION)
    throw unusable(`has version ${version}, which needs a newer node-warnings`);
  if (version !== VERSION || !Array.isArray(warnings))
    throw unusable(`needs "version": ${VERSION} and a list of "warnings"`);
  const bad = warnings.findIndex((entry) => !isAccepted(entry));
  if (bad >= 0)
    throw unusable(
      `is broken at warning ${bad + 1}, which needs a "type" and a "message", and only ${FIELDS.join(', ')} as text`,
    );
  return warnings as Accepted[];
}

function isAccepted(entry: unknown): boolean {
  if (typeof entry !== 'object' || !entry || !('type' in entry) || !('message' in entry)) return false;
  return Object.entries(entry).every(
    ([key, value]) => FIELDS.some((field) => field === key) && typeof value === 'string',
  );
}

/** Sorted by code unit, which is the same in every locale. Returns how many entries it has. */
export function writeBaseline(file: string, entries: readonly Accepted[]): number {
  const distinct = new Map(entries.map((entry) => [keyOf(entry), entry]));
  const warnings = [...distinct.keys()].sort().map((key) => distinct.get(key));
  const text = JSON.stringify({ version: VERSION, warnings }, ['version', 'warnings', ...FIELDS], 2);
  writeWhole(fs.existsSync(file) ? fs.realpathSync(file) : file, `${text}\n`);
  return warnings.length;
}

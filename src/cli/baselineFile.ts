import * as fs from 'node:fs';
import { causeOf } from '../protocol/messages';
import { decode } from '../protocol/text';
import { writeWhole } from '../records/agentFile';
import { UsageError } from './options';

const VERSION = 2;
const KEY_FIELDS = ['type', 'code', 'package', 'file', 'message'] as const;

const isText = (value: unknown) => typeof value === 'string';
const TEXT = { needs: 'text', test: isText };

/** In the order in which they are written. */
const FIELDS = new Map([
  ...KEY_FIELDS.map((field) => [field as string, TEXT] as const),
  [
    'sites',
    { needs: 'a whole number', test: (value: unknown) => Number.isInteger(value) && Number(value) >= 0 },
  ],
  [
    'calls',
    { needs: 'a list of texts', test: (value: unknown) => Array.isArray(value) && value.every(isText) },
  ],
  ['reason', TEXT],
]);

/** A warning that the project has accepted. It has nothing that differs from one machine or commit to the next. */
export interface Accepted {
  readonly type: string;
  readonly code?: string;
  readonly package?: string;
  /** Relative to the project's root. */
  readonly file?: string;
  readonly message: string;
  /** How many sites in that file are accepted. Without it, any number is. */
  readonly sites?: number;
  /** How each of them starts, by which a call that has moved is known. */
  readonly calls?: readonly string[];
  /** Written by a person. */
  readonly reason?: string;
}

export interface Baseline {
  /** Version 1 has no `sites`, and was written from the first caller of each deprecation alone. */
  readonly version: 1 | 2;
  readonly entries: readonly Accepted[];
}

export const keyOf = (entry: Accepted): string => KEY_FIELDS.map((field) => entry[field] ?? '').join('\0');

/** What an entry says, wherever that is. */
export const gistOf = ({ type, code, message }: Accepted): string => keyOf({ type, code, message });

/** Throws a `UsageError` that names the cause. */
export function readBaseline(file: string, mayBeMissing: boolean): Baseline {
  const unusable = (why: string) => new UsageError(`the baseline ${file} ${why}`);
  if (!fs.existsSync(file)) {
    if (mayBeMissing) return { version: VERSION, entries: [] };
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
  if ((version !== 1 && version !== VERSION) || !Array.isArray(warnings))
    throw unusable(`needs "version": ${VERSION} and a list of "warnings"`);
  for (const [index, entry] of warnings.entries()) {
    const problem = problemWith(entry);
    if (problem) throw unusable(`is broken at warning ${index + 1}: ${problem}`);
  }
  return { version, entries: warnings as Accepted[] };
}

function problemWith(entry: unknown): string | undefined {
  if (typeof entry !== 'object' || !entry || !('type' in entry) || !('message' in entry))
    return 'it needs a "type" and a "message"';
  for (const [key, value] of Object.entries(entry)) {
    const field = FIELDS.get(key);
    if (!field) return `"${key}" is not one of ${[...FIELDS.keys()].join(', ')}`;
    if (!field.test(value)) return `"${key}" must be ${field.needs}`;
  }
  return undefined;
}

/** Sorted by code unit, which is the same in every locale. */
export function writeBaseline(file: string, entries: readonly Accepted[]): void {
  const warnings = [...entries].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  const text = JSON.stringify({ version: VERSION, warnings }, ['version', 'warnings', ...FIELDS.keys()], 2);
  writeWhole(fs.existsSync(file) ? fs.realpathSync(file) : file, `${text}\n`);
}

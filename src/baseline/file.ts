// The format of a baseline.
import { causeOf } from '../protocol/messages';

export const VERSION = 2;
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
  /** How many sites in that file are accepted, unless `calls` lists more. Without it, any number is. */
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

/** Returns the baseline, or what is wrong with it. */
export function parseBaseline(text: string): Baseline | string {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    return `cannot be read as JSON: ${causeOf(error)}`;
  }
  const { version, warnings } = (value ?? {}) as { version?: unknown; warnings?: unknown };
  if (typeof version === 'number' && version > VERSION)
    return `has version ${version}, which needs a newer node-warnings`;
  if ((version !== 1 && version !== VERSION) || !Array.isArray(warnings))
    return `needs "version": ${VERSION} and a list of "warnings"`;
  for (const [index, entry] of warnings.entries()) {
    const problem = problemWith(entry);
    if (problem) return `is broken at warning ${index + 1}: ${problem}`;
  }
  return { version, entries: warnings as Accepted[] };
}

export const isEntry = (value: unknown): value is Accepted => problemWith(value) === undefined;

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
export function baselineText({ version, entries }: Baseline): string {
  const warnings = [...entries].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  return `${JSON.stringify({ version, warnings }, ['version', 'warnings', ...FIELDS.keys()], 2)}\n`;
}

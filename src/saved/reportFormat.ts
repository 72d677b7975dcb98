// Reads a report of ours, in JSON or in SARIF. It is somebody else's file, so nothing is taken from it unchecked.
import type { Warning } from '../model/warning';
import { causeOf } from '../protocol/messages';
import { HIDDEN_CALLERS, type Tally, type WarningText } from '../protocol/records';
import { anyText, badField, flag, isObject, list, object } from '../protocol/shapes';
import { oneOf, optional, positive } from '../protocol/shapes';
import { sarifAsReport } from './sarifReport';

const NEWEST_VERSION = 1;

export interface ReportedPlace {
  /** Relative to a folder of the machine that wrote the report. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** Only SARIF has these two. `base` names the folder, of which there can be several. */
  readonly endColumn?: number;
  readonly base?: string;
}

export interface ReportedPackage {
  readonly name: string;
  readonly version?: string;
}

export interface ReportedWarning extends WarningText, Pick<Tally, 'count' | 'atLeast' | 'hiddenCallers'> {
  readonly variants?: readonly string[];
  readonly whose: Warning['whose'];
  readonly chain: readonly ReportedPackage[];
  readonly raisedBy?: ReportedPackage;
  readonly site?: ReportedPlace;
  readonly excerpt?: string;
  readonly call?: string;
  readonly related?: readonly (ReportedPlace & { readonly label: string })[];
  readonly cycle?: string;
}

export interface ParsedReport {
  readonly warnings: readonly ReportedWarning[];
  /** What its run could not see, and what could not be read of it. */
  readonly notes: readonly string[];
}

const place = { file: anyText, line: positive, column: positive, endColumn: optional(positive) };
const named = object({ name: anyText, version: optional(anyText) });

const WARNING = {
  type: anyText,
  code: optional(anyText),
  message: anyText,
  detail: optional(anyText),
  variants: optional(list(anyText)),
  count: positive,
  atLeast: flag,
  hiddenCallers: optional(oneOf(HIDDEN_CALLERS)),
  whose: oneOf(['own', 'feature', 'package', 'unknown']),
  chain: list(named),
  raisedBy: optional(named),
  site: optional(object({ ...place, base: optional(anyText) })),
  excerpt: optional(anyText),
  call: optional(anyText),
  related: optional(list(object({ ...place, label: anyText }))),
  cycle: optional(anyText),
};

/** Throws an error that names the cause. A warning that cannot be read is named in a note, and the others are kept. */
export function parseReport(text: string): ParsedReport {
  const { version, warnings, gaps, notes } = fieldsIn(text);
  if (!Array.isArray(warnings) || typeof version !== 'number')
    throw new Error('it is neither the JSON nor the SARIF of node-warnings');
  if (!Array.isArray(notes)) throw new Error('it looks like a baseline, and not like the report of a run');
  if (version > NEWEST_VERSION)
    throw new Error(`it has version ${version}, which needs a newer Node Warnings`);

  const problems = warnings.map(problemWith);
  const broken = problems.flatMap((problem, index) =>
    problem ? `Warning ${index + 1} is left out, as ${problem}.` : [],
  );
  const unseen = textsIn(gaps).map((gap) => `Warnings may be missing, as ${gap}.`);
  return {
    warnings: warnings.filter((_, index) => !problems[index]) as ReportedWarning[],
    notes: [...broken, ...unseen, ...textsIn(notes)],
  };
}

function fieldsIn(text: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(text, withoutNullFields);
  } catch (error) {
    throw new Error(
      `it cannot be read as JSON (${causeOf(error)}). Write it with --format json --output FILE`,
    );
  }
  if (!isObject(value)) return {};
  return 'runs' in value ? sarifAsReport(value) : value;
}

/** In a list, a null stays, as no check would see the hole that it left. */
function withoutNullFields(this: unknown, _key: string, value: unknown): unknown {
  return value === null && !Array.isArray(this) ? undefined : value;
}

const textsIn = (value: unknown): string[] =>
  Array.isArray(value) ? value.filter((each) => typeof each === 'string') : [];

function problemWith(warning: unknown): string | undefined {
  if (!isObject(warning)) return 'it is not an object';
  const field = badField(WARNING, warning);
  return field && `its "${field}" is missing or invalid`;
}

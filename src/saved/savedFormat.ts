// The format in which runs outlive a window. A change in the shape of a `Location` needs a new version.
import type { Check, RunWarning } from '../model/run';
import type { Site } from '../model/warning';
import type { Growth } from '../protocol/listeners';
import { causeOf } from '../protocol/messages';
import { NOTICES, type Notice, type Origin, type Tally } from '../protocol/records';
import type { Caveat } from '../protocol/removals';
import type { RunStart } from '../protocol/runs';
import { anyText, badField, integer, isObject, list, nullable, object } from '../protocol/shapes';
import { oneOf, optional, positive } from '../protocol/shapes';

export const SAVED_VERSION = 1;

/** Stands for each `Site` inside a saved warning. */
export interface SavedSite extends Omit<Site, 'snapshot'> {
  readonly lineText: string;
  /** An index into `files`. */
  readonly outline: number;
}

export interface SavedWarning extends Omit<RunWarning, 'origins' | 'bounds' | 'growths'> {
  readonly origins: readonly Origin[];
  readonly bounds: readonly Tally[];
  readonly growths: readonly Growth[];
}

export interface SavedRun {
  readonly start: RunStart;
  readonly seenAt: number;
  readonly notices: readonly Notice[];
  readonly check?: Omit<Check, 'caveats'> & { readonly caveats: readonly Caveat[] };
  readonly warnings: readonly SavedWarning[];
}

export interface SavedRuns {
  readonly version: number;
  readonly files: readonly { readonly file: string; readonly outline: string }[];
  readonly runs: readonly SavedRun[];
}

const place = { file: anyText, line: integer, column: integer };
const installed = object({ name: anyText, folder: anyText, installedAs: anyText });
const frames = list(object({ ...place, kind: anyText, package: optional(installed) }));
const site = object({
  ...place,
  line: positive,
  endColumn: integer,
  call: anyText,
  lineText: anyText,
  outline: integer,
});
const blame = { whose: anyText, chain: list(installed), site: optional(site) };

const location = object({
  ...blame,
  rule: anyText,
  blameRule: anyText,
  blameReason: anyText,
  frames,
  story: optional(frames),
  raiser: optional(installed),
  inside: optional(object(place)),
  leak: optional(object({ holders: list(object({ places: frames })), otherAnswers: list(object(blame)) })),
});

const warning = object({
  id: anyText,
  gist: anyText,
  type: anyText,
  code: optional(anyText),
  message: anyText,
  detail: optional(anyText),
  count: integer,
  location,
  origins: list(object({ node: optional(anyText), script: optional(anyText), cwd: optional(anyText) })),
  bounds: list(isObject),
  growths: list(isObject),
  since: optional(object({ packageNow: nullable(anyText), fixedBy: optional(anyText) })),
});

const run = object({
  start: object({ key: anyText, label: anyText, context: isObject, notes: optional(list(anyText)) }),
  seenAt: integer,
  notices: list(oneOf(NOTICES)),
  check: optional(
    object({
      target: integer,
      caveats: list(object({ name: anyText })),
      tried: optional(object({ node: anyText, verdict: anyText })),
    }),
  ),
  warnings: list(warning),
});

const SHAPE = { files: list(object({ file: anyText, outline: anyText })), runs: list(run) };

/** Throws an error that says what is wrong with the text. */
export function parseSavedRuns(text: string): SavedRuns {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new Error(`it is not whole JSON (${causeOf(error)})`);
  }
  if (!isObject(value)) throw new Error('it is not an object');
  if (value.version !== SAVED_VERSION)
    throw new Error(`its version is ${JSON.stringify(value.version)}, not ${SAVED_VERSION}`);
  const field = badField(SHAPE, value);
  if (field) throw new Error(`its field "${field}" is invalid`);
  return value as unknown as SavedRuns;
}

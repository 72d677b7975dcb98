// Reads a baseline in which git has left conflict markers.
import { parse } from 'jsonc-parser';
import { united } from './entries';
import { isEntry, parseBaseline, VERSION, type Baseline } from './file';

/** Our side, the common ancestor's if git shows that, and their side. */
const CONFLICT = /^<{7}.*\n([^]*?)(?:^\|{7}.*\n[^]*?)?^={7}.*\n([^]*?)^>{7}.*\n?/gm;

export const hasConflict = (text: string): boolean => /^(?:<{7}|>{7})/m.test(text);

/** The file as it would be with our side of each conflict, and with theirs. */
export const sidesOf = (text: string): string[] =>
  ['$1', '$2'].map((side) => text.replaceAll('\r\n', '\n').replace(CONFLICT, side));

/** The entries of both sides, and whether those are all that the file says. Undefined if a side is of a later release. */
export function bothSidesOf(text: string): (Baseline & { isWhole: boolean }) | undefined {
  const [ours, theirs] = sidesOf(text).map(sideIn);
  if (!ours || !theirs) return undefined;
  return {
    version: ours.version === 1 && theirs.version === 1 ? 1 : VERSION,
    entries: united(ours.entries, theirs.entries),
    isWhole: ours.isWhole && theirs.isWhole,
  };
}

/** A side need not be valid JSON, as the lines around a conflict come from both branches. */
function sideIn(text: string) {
  const { version, warnings } = (parse(text) ?? {}) as { version?: unknown; warnings?: unknown };
  if (typeof version === 'number' && version > VERSION) return undefined;
  const entries = Array.isArray(warnings) ? warnings.filter(isEntry) : [];
  return { version, entries, isWhole: typeof parseBaseline(text) !== 'string' };
}

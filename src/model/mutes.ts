import type picomatchType from 'picomatch';
import type { Warning } from './warning';

const FIELDS = ['code', 'type', 'package', 'message', 'file'] as const;

export type MuteEntry = string | { readonly [Field in (typeof FIELDS)[number]]?: string };

export type Mutable = Pick<Warning, 'type' | 'code' | 'message' | 'variants' | 'chain' | 'raiser' | 'site'>;

export interface Mute {
  /** As it stands in the settings. */
  readonly entry: MuteEntry;
  matches(warning: Mutable): boolean;
}

function problemWith(entry: unknown): string | undefined {
  if (typeof entry === 'string') return entry ? undefined : 'it is empty';
  if (typeof entry !== 'object' || entry === null || Array.isArray(entry))
    return 'it is not a string or an object';
  const fields = Object.entries(entry);
  if (fields.length === 0) return 'it has no field, and would mute everything';
  for (const [key, value] of fields) {
    if (!FIELDS.some((field) => field === key)) return `"${key}" is not one of ${FIELDS.join(', ')}`;
    if (typeof value !== 'string' || !value) return `"${key}" must be a string that is not empty`;
  }
  return undefined;
}

function globTest(glob: string, relative: (file: string) => string): (file: string) => boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- few mutes have a glob
  const picomatch = require('picomatch/posix') as typeof picomatchType;
  const test = picomatch(glob.replace(/^\.\//, ''), { dot: true });
  return (file) => [relative(file), file].some((name) => test(name.replaceAll('\\', '/')));
}

function compile(entry: MuteEntry, relative: (file: string) => string): Mute['matches'] {
  if (typeof entry === 'string') return ({ code, type }) => entry === code || entry === type;
  const inFile = entry.file === undefined ? undefined : globTest(entry.file, relative);
  return ({ code, type, message, variants = [message], chain, raiser, site }) =>
    (entry.code === undefined || entry.code === code) &&
    (entry.type === undefined || entry.type === type) &&
    (entry.message === undefined || variants.some((each) => each.includes(entry.message ?? ''))) &&
    (entry.package === undefined || [...chain, raiser].some((each) => each?.name === entry.package)) &&
    (inFile === undefined || (site !== undefined && inFile(site.file)));
}

/** Reads `nodeWarnings.mute`. A bad entry is named, and the others still apply. */
export function parseMutes(
  value: unknown,
  relative: (file: string) => string,
): { mutes: Mute[]; problems: string[] } {
  if (!Array.isArray(value))
    return { mutes: [], problems: ['nodeWarnings.mute is ignored: it is not a list.'] };
  const mutes: Mute[] = [];
  const problems: string[] = [];
  value.forEach((entry: unknown, index) => {
    const problem = problemWith(entry);
    if (problem)
      problems.push(
        `Entry ${index + 1} of nodeWarnings.mute, ${JSON.stringify(entry)}, is ignored: ${problem}.`,
      );
    else mutes.push({ entry: entry as MuteEntry, matches: compile(entry as MuteEntry, relative) });
  });
  return { mutes, problems };
}

/** A glob that matches this path alone. */
export const globFor = (relativePath: string): string => relativePath.replace(/[*?[\]{}()!+@|]/g, '\\$&');

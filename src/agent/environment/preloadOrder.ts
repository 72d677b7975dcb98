// Some tools, Next.js among them, parse NODE_OPTIONS and keep one value for each option: the last, or all
// of them joined by spaces. With ours first and written with `=`, such a tool drops ours and passes on the
// others as it would without us. children.ts then puts ours back.
import { joinOptions, requireOption, splitOptions } from '../../protocol/nodeOptions';

/** The options without our preloads, even where one has been joined to another file. */
export function withoutOurs(options: string, ours: readonly string[]): string {
  const kept = splitOptions(options).map(({ text, required }) => {
    if (required === undefined || !ours.some((path) => required.includes(path))) return text;
    const other = ours.reduce((rest, path) => rest.replaceAll(path, ''), required).trim();
    return other && requireOption(other);
  });
  return joinOptions(...kept);
}

/** The options with the preload that counts, `ours[0]`, in front, and none of our others. */
export const withOursFirst = (options: string, ours: readonly string[]): string =>
  joinOptions(ours[0] && requireOption(ours[0]), withoutOurs(options, ours));

export const holdsOurs = (options: string, ours: readonly string[]): boolean =>
  requiredFiles(options).some((file) => ours.some((path) => file.includes(path)));

export const requiredFiles = (options: string): string[] =>
  splitOptions(options).flatMap(({ required }) => required ?? []);

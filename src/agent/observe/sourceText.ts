// What only the text of a loaded file shows, such as a static `import` of a built-in module, which has no frame.
import { excerptAt, type Frame } from '../../protocol/frames';
import { splitLines } from '../../protocol/text';

const quoted = (names: readonly string[]) => `['"](?:node:)?(${names.join('|')})['"]`;

/** The place of an offset in a file's text, as if it were a frame. */
export function frameAt(file: string, text: string, offset: number): Frame {
  const before = splitLines(text.slice(0, offset));
  const [line, column] = [before.length, (before.at(-1)?.length ?? 0) + 1];
  return { file, line, column, mapped: true, excerpt: excerptAt(splitLines(text)[line - 1], column) };
}

/** The static imports of these modules, by the offsets of their statements. */
export function importsIn(
  text: string,
  names: readonly string[],
): { name: string; offset: number; statement: string }[] {
  if (names.length === 0 || !new RegExp(`(?:from|import)\\s*${quoted(names)}`).test(text)) return [];
  const statement = new RegExp(
    `(?<=(?:^|;)[ \\t]*)(?:import|export)\\b(?! type\\b)(?:[\\w$\\s{},*]{0,2000}?from)?\\s*${quoted(names)}`,
    'gm',
  );
  return [...blankedComments(text).matchAll(statement)].map(({ 0: found, 1: name = '', index }) => ({
    name,
    offset: index,
    statement: found,
  }));
}

const TEXT_OR_COMMENT = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\/|`(?:[^`\\]|\\[^])*`/g;
const blanked = (text: string) => text.replace(/[^\r\n]/g, ' ');

/** Enough for lines that start with `import`: it blanks block comments and templates that start in code. */
const blankedComments = (text: string) =>
  text.replace(TEXT_OR_COMMENT, (found) => (/^['"]/.test(found) ? found : blanked(found)));

/** Blanks comments and strings. A template stays, as it can hold code. */
export const withoutTexts = (text: string): string =>
  text.replace(TEXT_OR_COMMENT, (found) => (found.startsWith('`') ? found : blanked(found)));

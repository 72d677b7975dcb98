// What can be read from the words of a message.
import { decoded } from '../../project/paths';
import type { WarningText } from '../../protocol/records';
import { isFrameLine } from '../../protocol/stackText';

const PATH_START = /file:\/\/|\b[a-z]:[\\/]|(?<![\w.:/\\-])(?:\/|\\\\)(?=[^\s/\\])/gi;
const CODE_FILE =
  /\.(?:[cm]?[jt]sx?|json[c5]?|vue|svelte|astro|ya?ml)(?![\w-]|\.\w)(?:\?[^\s:]*)?(?::(\d+))?/gi;
const RELATIVE_SCRIPT =
  /(?<![\w./\\:@-])[\w.@-]+(?:[\\/][\w.@-]+)*\.(?:[cm]?[jt]sx?|vue|svelte|astro)(?![\w-]|\.\w)/gi;
const QUOTED_DOTFILE = /(?<=["'`])\.[\w.-]+(?=["'`])/g;
const QUOTED = /(?<![\w])(['"`])([^\s'"`]{2,100})\1(?!\w)/g;
/** What stands before a word that is the replacement, not the cause. */
const ADVICE = /\b(?:use|using|with|to|by|try|see|prefer|favou?r of)(?: the| a| an)?(?: new)? $/i;

export interface NamedFile {
  /** An absolute path, a file URL, or a path relative to the working directory. */
  readonly name: string;
  readonly line: number;
}

/** A message may quote a stack, whose files are not what it is about. */
const withoutQuotedStack = (message: string) => message.split('\n').filter((line) => !isFrameLine(line));

/**
 * The readings of the first path in a message, shortest first. A path can hold spaces, so only the disk can
 * tell where it ends.
 */
export function namedFiles(message: string): NamedFile[] {
  const lines = withoutQuotedStack(message);
  for (const line of lines) {
    const [start] = line.matchAll(PATH_START);
    if (!start) continue;
    const rest = line.slice(start.index);
    return [...rest.matchAll(CODE_FILE)].map((end) => ({
      name: rest.slice(0, end.index + end[0].length).replace(/:\d+$/, ''),
      line: Number(end[1] ?? 1),
    }));
  }
  const relative = [RELATIVE_SCRIPT, QUOTED_DOTFILE].flatMap((pattern) =>
    [...lines.join('\n').matchAll(pattern)].slice(0, 1),
  );
  return relative.sort((a, b) => a.index - b.index).map(([name]) => ({ name, line: 1 }));
}

/** The option, event or key that a message complains of: `b` in "'a.b' is deprecated. Use 'c'." */
export function quotedWord(message: string): string | undefined {
  const quotes = [...message.matchAll(QUOTED)];
  const cause = quotes.find(({ index }) => !ADVICE.test(message.slice(0, index)))?.[2];
  const word = cause?.replace(/\(\)$/, '').split('.').at(-1);
  return word && /^[\w$][\w$:-]+$/.test(word) && !/^(?:true|false|null|undefined|\d+)$/.test(word)
    ? word
    : undefined;
}

/** The option that one of Node's messages is about: "with shell option true", or "{ recursive: true }". */
export function optionIn(message: string): string | undefined {
  const [, inWords, inCode] = /\b(\w+) option true\b|\{ (\w+): true \}/.exec(message) ?? [];
  return inWords ?? inCode;
}

/** The event that has too many listeners. */
export const eventIn = (message: string): string | undefined =>
  /\d+ (\S+) listeners added/.exec(message)?.[1];

/** The environment variable that a message is about: "Setting the NODE_DEBUG environment variable". */
export function variableIn(message: string): string | undefined {
  const [, before, after] =
    /\b([A-Z]+(?:_[A-Z]+)+)['"`]? env(?:ironment variable)?\b|\b[Ee]nvironment variable ['"`]?([A-Z]+(?:_[A-Z]+)+)\b/.exec(
      message,
    ) ?? [];
  return before ?? after;
}

/** The first loader that Node's warning about `--experimental-loader` tells the user to register. */
export function loaderIn(message: string): string | undefined {
  const encoded = /^`--experimental-loader`.*?register\("([^"]+)"/s.exec(message)?.[1];
  return encoded && decoded(encoded);
}

/** The delay that one of Node's timers could not take. */
export function delayIn({ type, message }: WarningText): number | undefined {
  return /^Timeout(?:Overflow|Negative|NaN)Warning$/.test(type) ? parseFloat(message) : undefined;
}

export const isDeprecation = ({ type, message }: WarningText): boolean =>
  /deprecat/i.test(`${type} ${message}`);

/** The names that a message writes as code: quoted, dotted, called or in camel case. */
export function codeWords(message: string): string[] {
  const tokens = message.split(/\s+/).filter((token) => !token.includes('://'));
  const asCode = tokens.filter((token) => /^['"`]|\w[.#]\w|\w\(|[a-z][A-Z]|\w_\w/.test(token));
  return asCode.flatMap((token) => token.match(/[A-Za-z_$][\w$]{2,}/g) ?? []);
}

/** Whether code has a part in a message, or only passes on what others give it. */
export function isAuthor(name: string, code: string, message: string): boolean {
  return message.toLowerCase().includes(name.toLowerCase()) || quotesMessage(code, message);
}

/** Whether code holds some words in a row from a message. */
export function quotesMessage(code: string, message: string, inARow = 3): boolean {
  const words = message.split(/\s+/).slice(0, 100);
  const span = Math.min(inARow, words.length);
  return words.some((_, i) => i + span <= words.length && code.includes(words.slice(i, i + span).join(' ')));
}

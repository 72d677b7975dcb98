// Reads and writes NODE_OPTIONS as Node does: spaces separate words, and inside double quotes a
// backslash escapes the next character, on every platform.

const WORD = /(?:"(?:[^"\\]|\\.)*"|[^ "])+/gs;
const QUOTED = /"((?:[^"\\]|\\.)*)"/gs;

/** One option. For a `--require`, that includes its file. */
export interface NodeOption {
  /** As it was written. */
  readonly text: string;
  readonly required?: string;
}

const unquoted = (word: string) => word.replace(QUOTED, (_, inner: string) => inner.replace(/\\(.)/gs, '$1'));

export function splitOptions(options: string): NodeOption[] {
  const words = [...(options.match(WORD) ?? [])];
  const found: NodeOption[] = [];
  for (let text; (text = words.shift()) !== undefined;) {
    const word = unquoted(text);
    const file = word === '--require' || word === '-r' ? words.shift() : undefined;
    if (file !== undefined) found.push({ text: `${text} ${file}`, required: unquoted(file) });
    else if (word.startsWith('--require=')) found.push({ text, required: word.slice('--require='.length) });
    else found.push({ text });
  }
  return found;
}

export const joinOptions = (...parts: readonly (string | false | undefined)[]): string =>
  parts.filter(Boolean).join(' ');

/** With `=`, because a tool that keeps one `--require` then drops this one rather than joining it to the next. */
export function requireOption(file: string): string {
  return `--require=${/[\s"]/.test(file) ? `"${file.replace(/["\\]/g, '\\$&')}"` : file}`;
}

/** The options of Node's that are often written with their value as the next word. */
const TAKES_VALUE =
  /^(?:-[reCp]|--(?:require|import|eval|print|conditions|(?:experimental-)?loader|env-file(?:-if-exists)?|title|allow-fs-(?:read|write)|disable-warning|test-reporter(?:-destination)?|test-name-pattern|watch-path))$/;
const SHELL_WORD = /(?:"[^"]*"|'[^']*'|[^\s"';&|()])+/g;

export const isNodeProgram = (file: string): boolean => /(?:^|[\\/])node(?:js)?(?:\.exe)?$/i.test(file);

/** The options that a list of Node's arguments starts with. What follows the script is the program's. */
export function leadingOptions(args: readonly string[]): string[] {
  const isOperand = (word: string, index: number) =>
    word === '--' || (!word.startsWith('-') && !TAKES_VALUE.test(args[index - 1] ?? ''));
  const end = args.findIndex(isOperand);
  return args.slice(0, end < 0 ? undefined : end);
}

/** The options that any Node in a command line gets, as arguments or from a NODE_OPTIONS that is set there. */
export function nodeOptionsIn(commandLine: string): string[] {
  const words = (commandLine.match(SHELL_WORD) ?? []).map((word) => word.replace(/["']/g, ''));
  const given = words.flatMap((word, index) => {
    if (word.startsWith('NODE_OPTIONS=')) return word.slice('NODE_OPTIONS='.length).split(' ');
    return isNodeProgram(word) ? leadingOptions(words.slice(index + 1)) : [];
  });
  return [...leadingOptions(words), ...given];
}

/**
 * Early versions of the permission model refuse to load a preload that they were not told to allow. Each text is
 * a command line, or Node's options alone.
 */
export function refusesPreload(...texts: readonly string[]): boolean {
  const options = texts.flatMap(nodeOptionsIn);
  const hasModel = options.some((option) => /^--(?:experimental-)?permission$/.test(option));
  return hasModel && !/--allow-fs-read[= ]\*/.test(options.join(' '));
}

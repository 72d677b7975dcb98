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

/** Early versions of the permission model refuse to load a preload that they were not told to allow. */
export function refusesPreload(commandLine: string): boolean {
  return (
    /--(?:experimental-)?permission\b/.test(commandLine) && !/--allow-fs-read[= ]["']?\*/.test(commandLine)
  );
}

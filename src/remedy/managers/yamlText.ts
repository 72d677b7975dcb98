// Reads and sets one value in YAML's block style, and leaves every other byte as it is.
// That is all that catalogs and overrides need, and a YAML library would add a tenth to the extension's size.

const ENTRY =
  /^(\uFEFF? *)("[^"]*"|'[^']*'|[^\s#'"][^#]*?) *:(?:( +)("[^"]*"|'[^']*'|[^\s#].*?))?((?: +#.*| *)\r?)$/;

interface Entry {
  readonly line: number;
  readonly indent: number;
  readonly keys: readonly string[];
  /** Empty for an entry that has others below it. */
  readonly value: string;
  /** What stands before and after the value on its line. */
  readonly around: readonly [string, string];
}

const unquoted = (text: string) => text.replace(/^(['"])(.*)\1$/, '$2');
const quoted = (text: string) =>
  /^[a-z][\w./-]*$|^[~^]?\d+\.\d+\.[\w.-]+$/i.test(text) ? text : `'${text.replaceAll("'", "''")}'`;
const startsWith = (keys: readonly string[], start: readonly string[]) =>
  start.every((key, index) => keys[index] === key);

function entriesOf(lines: readonly string[]): Entry[] {
  const entries: Entry[] = [];
  for (const [line, text] of lines.entries()) {
    const [, margin = '', key, gap = ' ', value = '', rest = ''] = ENTRY.exec(text) ?? [];
    if (key === undefined) continue;
    const indent = margin.replace('\uFEFF', '').length;
    const parent = entries.filter((entry) => entry.indent < indent).at(-1);
    const keys = [...(parent?.keys ?? []), unquoted(key)];
    entries.push({ line, indent, keys, value: unquoted(value), around: [`${margin}${key}:${gap}`, rest] });
  }
  return entries;
}

const entryAt = (entries: readonly Entry[], keys: readonly string[]) =>
  entries.find((entry) => entry.keys.length === keys.length && startsWith(entry.keys, keys));

export const valueInYaml = (text: string, keys: readonly string[]): string | undefined =>
  entryAt(entriesOf(text.split('\n')), keys)?.value;

/** Sets a value that is there, or adds one to a section at the top level. */
export function withYamlValue(text: string, keys: readonly string[], value: string): string {
  const lines = text.split('\n');
  const entries = entriesOf(lines);
  const existing = entryAt(entries, keys);
  if (existing) {
    lines[existing.line] = existing.around.join(quoted(value));
    return lines.join('\n');
  }

  const [sectionKey = '', key = ''] = keys;
  const section = entryAt(entries, [sectionKey]);
  if (keys.length !== 2 || section?.value)
    throw new Error(`"${sectionKey}" does not have one entry on each line`);
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  const last = entries.filter((entry) => entry.keys[0] === sectionKey).at(-1);
  const added = `${' '.repeat(last?.indent || 2)}${quoted(key)}: ${quoted(value)}${lineEnd}`;
  const cut = last ? lines.slice(0, last.line + 1).join('\n').length + 1 : text.length;
  const before = text.slice(0, cut).replace(/[^\n]$/, `$&${lineEnd}`);
  return before + (section ? '' : `${sectionKey}:${lineEnd}`) + added + text.slice(cut);
}

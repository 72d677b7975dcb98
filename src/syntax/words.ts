// Finds places in files by the word that stands there.
import { nodesAt } from './nodes';
import { syntaxOf } from './parse';
import { siteOf, type Site } from './sites';
import { positionOf, type TextFile } from './textFile';

/** The place of an option, an event name or a key, if it stands exactly once in these files. Comments do not count. */
export function onlyUseOf(word: string, files: readonly TextFile[]): Site | undefined {
  const pattern = new RegExp(`(?<![\\w$-])${word.replaceAll('$', '\\$')}(?![\\w$-])`, 'g');
  const uses = files.flatMap((file) => {
    const offsets = [...file.text.matchAll(pattern)].map(({ index }) => index);
    return offsets
      .map((offset) => ({ file, offset, role: roleAt(file, offset, word) }))
      .filter(({ role }) => role !== 'none');
  });
  const [use, another] = uses;
  return use?.role === 'key' && !another
    ? siteOf(use.file, positionOf(use.file, use.offset), word)
    : undefined;
}

/** Whether a file sets an environment variable, as in `process.env.NODE_DEBUG = 'http'`. */
export const setsVariable = ({ text }: TextFile, name: string): boolean =>
  new RegExp(`\\benv(?:\\.${name}|\\[['"]${name}['"]\\])\\s*(?:\\?\\?|\\|\\|)?=(?!=)`).test(text);

/** `key` for a property or a whole string, `other` for a variable or an import, `none` for a comment or prose. */
function roleAt(file: TextFile, offset: number, word: string): 'key' | 'other' | 'none' {
  const root = syntaxOf(file);
  // In JSON, or a component's file.
  if (!root)
    return /^["']?\s*:/.test(file.text.slice(offset + word.length, offset + word.length + 20))
      ? 'key'
      : 'other';
  const [node, parent] = nodesAt(root, offset);
  if (node?.type === 'StringLiteral') {
    const isImport =
      parent &&
      ('source' in parent ||
        (file.text.startsWith('require(', parent.start ?? 0) &&
          parent.start === (node.start ?? 0) - 'require('.length));
    return node.value !== word ? 'none' : isImport ? 'other' : 'key';
  }
  if (node?.type !== 'Identifier' || !parent) return 'none';
  const isKey =
    ('key' in parent && parent.key.start === node.start) ||
    ('property' in parent && parent.property === node);
  return isKey ? 'key' : 'other';
}

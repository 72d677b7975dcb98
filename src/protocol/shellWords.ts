// Makes a text one word for a shell.

export const posixWord = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

export const fishWord = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

/** PowerShell takes typographic quotes for plain ones. */
export const powerShellWord = (text: string): string => `'${text.replace(/['\u2018-\u201b]/g, '$&$&')}'`;

const PLAIN = /^[\w./:=+-][\w@./:=+-]*$/;
/** Inside double quotes, sh, cmd and PowerShell take all other characters as text. */
const SPECIAL_IN_QUOTES = /["$`%!\u201c-\u201e\r\n]|\\$/;

/** For whichever shell the user has. Undefined on Windows for a word that cannot be quoted for both cmd and PowerShell. */
export function quoted(word: string, platform: NodeJS.Platform): string | undefined {
  if (PLAIN.test(word)) return word;
  const isSpecial = SPECIAL_IN_QUOTES.test(word);
  if (platform === 'win32') return isSpecial ? undefined : `"${word}"`;
  return isSpecial || word.includes('\\') ? posixWord(word) : `"${word}"`;
}

/** A command as it is typed. Undefined if one of its words cannot be quoted. */
export function lineOf(command: readonly string[], platform = process.platform): string | undefined {
  const words = command.map((word) => quoted(word, platform));
  return words.includes(undefined) ? undefined : words.join(' ');
}

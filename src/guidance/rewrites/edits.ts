// Changes of text that keep the comments, the style and the meaning of the code around them.
import type { Node } from '@babel/types';
import type { Code } from '../../syntax/code';
import type { TextEdit } from './types';

export const startOf = (node: Node): number => node.start ?? 0;
export const endOf = (node: Node): number => node.end ?? 0;

const STRING_OR_COMMENT = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|\/\/(.*)|\/\*([^]*?)\*\//g;
const CONTINUES_A_LINE = /^[([`+\-/]/;

/** Each on one line, as a line break after `return` would end the statement. */
export function commentsIn(text: string): string[] {
  return [...text.matchAll(STRING_OR_COMMENT)].flatMap(([, line, block]) => {
    const words = line ?? block;
    return words === undefined ? [] : `/* ${words.replace(/\s+/g, ' ').replaceAll('*/', '* /').trim()} */`;
  });
}

/** The first offset from here on that has this character outside a comment. */
export function offsetOfNext(character: string, { text }: Code, from: number): number {
  const pattern = new RegExp(`//.*|/\\*[^]*?\\*/|\\${character}`, 'g');
  pattern.lastIndex = from;
  for (let match; (match = pattern.exec(text));) if (match[0] === character) return match.index;
  return text.length;
}

/** Replaces the text from the start of a node up to an offset. The comments in it move to the front. */
export function replaceHead(code: Code, node: Node, end: number, head: string): TextEdit {
  const start = startOf(node);
  const text = [...commentsIn(code.text.slice(start, end)), head].join(' ');
  const statement = code.outwardFrom(node).find(({ type }) => type === 'ExpressionStatement');
  const needsSemicolon = statement?.start === start && wouldJoinLineBefore(statement, head, code);
  const needsSpace = /[\w$/]/.test(code.text[start - 1] ?? '');
  return { start, end, text: `${needsSemicolon ? ';' : needsSpace ? ' ' : ''}${text}` };
}

export const insertion = (offset: number, text: string): TextEdit => ({ start: offset, end: offset, text });

/** The list of statements that holds one. Undefined for the body of an `if` or the head of a loop. */
export function statementsAround(statement: Node, code: Code): readonly Node[] | undefined {
  const parent = code.parentOf(statement);
  const list: unknown =
    parent?.type === 'SwitchCase' ? parent.consequent : parent && 'body' in parent && parent.body;
  return Array.isArray(list) ? (list as Node[]) : undefined;
}

/** In code without semicolons, a line that starts with a bracket goes on from the one before. */
export function wouldJoinLineBefore(statement: Node, text: string, code: Code): boolean {
  const statements = statementsAround(statement, code) ?? [];
  const before = statements[statements.indexOf(statement) - 1];
  return CONTINUES_A_LINE.test(text) && before !== undefined && !code.textOf(before).endsWith(';');
}

/** In the quotes of the file's first string. */
export function quoted(text: string, code: Code): string {
  const first = code.nodes.find(({ type }) => type === 'StringLiteral');
  return first && code.textOf(first).startsWith('"') ? `"${text}"` : `'${text}'`;
}

/** At the same offset, an insertion comes before a replacement. */
export const inOrder = (edits: readonly TextEdit[]): TextEdit[] =>
  [...edits].sort((a, b) => a.start - b.start || a.end - b.end);

/** The edits are in the order of the text. */
export const withEdits = (text: string, edits: readonly TextEdit[]): string =>
  edits.reduceRight((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);

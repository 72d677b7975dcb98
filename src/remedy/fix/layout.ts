// Package managers write package.json in a layout of their own. This carries their changes over to the user's text.
import { isDeepStrictEqual } from 'node:util';
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { parseJson } from '../tools/tool';

type Fields = Readonly<Record<string, unknown>>;

const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const withoutMark = (text: string) => text.replace(/^\uFEFF/, '');
const endOf = ({ offset, length }: Node) => offset + length;
const replaced = (text: string, start: number, end: number, by: string) =>
  text.slice(0, start) + by + text.slice(end);

/** A text with the content of `rewritten`, and all of `original` that has not changed. */
export function inLayoutOf(original: string, rewritten: string): string {
  const text = withoutMark(original);
  const [before, after] = [text, withoutMark(rewritten)].map(parseJson);
  if (!isObject(before) || !isObject(after)) return rewritten;
  const merged = withChanges(text, [], before, after);
  const mark = original.slice(0, original.length - text.length);
  // A key that stands twice, say, would make them differ.
  return isDeepStrictEqual(parseJson(merged), after) ? mark + merged : rewritten;
}

function withChanges(text: string, path: readonly string[], before: Fields, after: Fields): string {
  return Object.keys({ ...after, ...before }).reduce((result, key) => {
    const [old, value] = [before[key], after[key]];
    if (isDeepStrictEqual(old, value)) return result;
    const isNested = isObject(old) && isObject(value) && Object.keys(old).length > 0;
    return isNested ? withChanges(result, [...path, key], old, value) : withValue(result, path, key, value);
  }, text);
}

/** Sets, adds or, with no value, removes a property of the object at `path`. */
function withValue(text: string, path: readonly string[], key: string, value: unknown): string {
  const tree = parseTree(text);
  const properties = (tree && findNodeAtLocation(tree, [...path])?.children) ?? [];
  const index = properties.findIndex(({ children }) => children?.[0]?.value === key);
  const [previous, property, next] = [properties[index - 1], properties[index], properties[index + 1]];
  const neighbour = property ?? properties.at(-1);
  if (!neighbour) return text;
  if (value === undefined) {
    const start = next || !previous ? neighbour.offset : endOf(previous);
    return replaced(text, start, next?.offset ?? endOf(neighbour), '');
  }

  // The line break and the indentation before a property. On one line, that is a space at most.
  const margin = /\s*$/.exec(text.slice(0, neighbour.offset))?.[0] ?? '';
  const indent = margin.includes('\n') ? /\n([ \t]+)"/.exec(text)?.[1] : undefined;
  const written = JSON.stringify(value, undefined, indent).replaceAll('\n', margin);
  const old = property?.children?.[1];
  if (old) return replaced(text, old.offset, endOf(old), written);
  return replaced(text, endOf(neighbour), endOf(neighbour), `,${margin}${JSON.stringify(key)}: ${written}`);
}

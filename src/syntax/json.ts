// Places in a JSON file, which may have comments.
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { siteOf, type Site } from './sites';
import { perFile, positionOf, type TextFile } from './textFile';

/** A stretch of a file's text. */
export interface Region {
  readonly file: TextFile;
  readonly offset: number;
  readonly text: string;
}

/** A property with its value, or an element of a list. */
export interface Entry extends Region {
  /** A property's key, or the `name` of an element. */
  readonly name: string;
}

const treeOf = perFile(({ text }) => parseTree(text));

/** The entries of the object or the list that these keys lead to. */
export function entriesAt(file: TextFile, ...keys: string[]): Entry[] {
  const root = treeOf(file);
  const entries = (root && findNodeAtLocation(root, keys)?.children) ?? [];
  return entries.map((node) => {
    const { offset, length } = node;
    return { file, offset, text: file.text.slice(offset, offset + length), name: entryName(node) };
  });
}

function entryName(node: Node): string {
  const name = node.type === 'property' ? node.children?.[0] : findNodeAtLocation(node, ['name']);
  return String(name?.value ?? '');
}

export const siteOfRegion = ({ file, offset, text }: Region): Site =>
  siteOf(file, positionOf(file, offset), text);

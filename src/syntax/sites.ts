import type { Node } from '@babel/types';
import type { Position } from '../protocol/frames';
import { isMember, nodesAt } from './nodes';
import { syntaxOf } from './parse';
import { offsetOf, positionOf, type Snapshot, type TextFile } from './textFile';

export interface Place extends Position {
  readonly file: string;
  /** The file is inside a zip file, where the editor cannot open it. */
  readonly archived?: boolean;
}

/** The user's line. The range is on that line; `call` is the whole expression from the range's start. */
export interface Site extends Place {
  readonly endColumn: number;
  readonly call: string;
  readonly snapshot: Snapshot;
}

const LONGEST_CALL = 2000;
const CALL = /^(?:(?:Optional)?Call|New|TaggedTemplate|Await|Assignment)Expression$/;
const BOUNDARY = /Statement$|Declarat|Function|Method$|^Program$/;

/** The call, or the property access, that a frame's position points into. */
function expressionAt(nodes: readonly Node[], offset: number): Node | undefined {
  for (const [index, node] of nodes.entries()) {
    if (CALL.test(node.type) || /^(?:Import|Export\w+)Declaration$/.test(node.type)) return node;
    if (BOUNDARY.test(node.type)) return nodes[index - 1];
    if (isMember(node)) {
      const parent = nodes[index + 1];
      const isCalled = parent && 'callee' in parent && parent.callee === node;
      if (!isCalled && offset >= (node.object.end ?? 0)) return node;
    }
  }
  return undefined;
}

/** The range to squiggle for a position: the call itself, as far as it is on that line. */
export function siteAt(file: TextFile, { line, column }: Position): Site {
  const text = file.lines[line - 1] ?? '';
  const at = Math.min(Math.max(column - 1, text.search(/\S|$/)), Math.max(0, text.length - 1));
  const lineStart = offsetOf(file, { line, column: 1 });
  const root = syntaxOf(file);
  const node = root && expressionAt(nodesAt(root, lineStart + at), lineStart + at);
  if (!node)
    return siteOf(file, { line, column: at + 1 }, /^(?:new )?[\w$.]+|^.?/.exec(text.slice(at))?.[0] ?? '');

  // In a chain over several lines, the call is the link on the frame's line.
  const start = (node.start ?? 0) >= lineStart ? (node.start ?? 0) : lineStart + at;
  return siteOf(file, { line, column: start - lineStart + 1 }, file.text.slice(start, node.end ?? start));
}

export function siteOfNode(file: TextFile, node: Node): Site {
  const start = node.start ?? 0;
  return siteOf(file, positionOf(file, start), file.text.slice(start, node.end ?? start));
}

export function siteOf(file: TextFile, { line, column }: Position, code: string): Site {
  const call = code.slice(0, LONGEST_CALL);
  const onLine = /^[^\r\n]*/.exec(call)?.[0].trimEnd() ?? '';
  return { file: file.path, line, column, endColumn: column + onLine.length, call, snapshot: file.snapshot };
}

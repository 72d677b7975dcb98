// Whether a test of Node's version can come out differently on a later Node.
import type { Node } from '@babel/types';
import type { Code } from './code';
import { isMember } from './nodes';

const VERSION_NAME = /node.*(?:version|major)|^major|^isNode\d|^nodeV/i;

export interface Upgrade {
  readonly from: number;
  readonly to: number;
}

/** `parts` are the nodes of one test. One that only names older Nodes, as `major >= 6` does, guards nothing any more. */
export function tellsApart(parts: readonly Node[], code: Code, upgrade: Upgrade | undefined): boolean {
  if (!parts.some((part) => isVersion(part, code))) return false;
  if (!upgrade) return true;
  const verdicts = parts.flatMap((part) => namesLaterNode(part, code, upgrade) ?? []);
  return verdicts.length === 0 || verdicts.includes(true);
}

function isVersion(node: Node, code: Code): boolean {
  if (node.type === 'Identifier' && VERSION_NAME.test(node.name)) return true;
  return isMember(node) && code.originsOf(node).some((origin) => origin.startsWith('process.version'));
}

/** Undefined for a node that names no version. */
function namesLaterNode(node: Node, code: Code, { from, to }: Upgrade): boolean | undefined {
  switch (node.type) {
    case 'NumericLiteral':
      return isComparedWith(node, code) ? node.value >= from : undefined;
    case 'StringLiteral': {
      const majors = node.value.match(/(?<![\d.])\d+/g);
      return majors?.some((major) => Number(major) >= from);
    }
    case 'RegExpLiteral':
      return /\d/.test(node.pattern)
        ? matchesOf(node.pattern, from) !== matchesOf(node.pattern, to)
        : undefined;
    default:
      return undefined;
  }
}

/** The 10 of `parseInt(text, 10)`, an index, and the 0 of `compare(a, b) >= 0` are no versions. */
function isComparedWith(number: Node & { type: 'NumericLiteral' }, code: Code): boolean {
  const parent = code.parentOf(number);
  return (
    number.value > 1 &&
    parent?.type !== 'MemberExpression' &&
    !(parent?.type === 'CallExpression' && number.value === 10)
  );
}

function matchesOf(pattern: string, major: number): string {
  try {
    const expression = new RegExp(pattern);
    return [`v${major}.0.0`, `${major}.0.0`].map((version) => expression.test(version)).join();
  } catch {
    // Its syntax is newer than this Node's, so it may mean anything.
    return String(major);
  }
}

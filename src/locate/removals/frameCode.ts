import type { Node } from '@babel/types';
import type { Project } from '../../project/project';
import { Code } from '../../syntax/code';
import { Guards } from '../../syntax/guards';
import { childrenOf, isFunction, isMember, nameOf, nodesAt } from '../../syntax/nodes';
import { offsetOf, perFile } from '../../syntax/textFile';
import type { Upgrade } from '../../syntax/versionTests';
import type { SourceFrame } from '../frames/sourceFrames';

/** A bundled compiler is about this long. */
const LONGEST_PARSED = 10 * 1024 * 1024;

const parsed = perFile((file) =>
  file.text.length <= LONGEST_PARSED ? Code.parse(file.text, file.path) : undefined,
);

/** The code that a frame stands in. */
export interface FrameCode {
  readonly frame: SourceFrame;
  readonly code: Code;
  /** The nodes around the frame's place, innermost first. */
  readonly around: readonly Node[];
  /** The tests for an API, and for the expression by which the file reaches it. */
  guardsOf(id: string, node: Node): Guards;
}

/** Undefined where the code that ran cannot be read. */
export function codeAt({ files }: Project, frame: SourceFrame, upgrade: Upgrade): FrameCode | undefined {
  const file = frame.compiled || frame.changed || frame.kind === 'node' ? undefined : files.read(frame.file);
  const code = file && parsed(file);
  const root = code?.nodes[0];
  if (!file || !code || !root) return undefined;
  return {
    frame,
    code,
    around: nodesAt(root, offsetOf(file, frame)),
    guardsOf(id, node) {
      const meanings = code.meaningsOf(node);
      return new Guards(code, (meaning) => inNode(meaning) === id || meanings.includes(meaning), upgrade);
    },
  };
}

/** Where the expression that V8 points into names a property, or a variable that was filled from it. */
export function mentionAt({ code, around }: FrameCode, name: string): Node | undefined {
  function isMention(node: Node): boolean {
    if (isMember(node)) return nameOf(node.property, node.computed) === name;
    if (node.type === 'StringLiteral') return node.value === name;
    const variable = code.scopes.variableOf(node);
    if (!variable) return false;
    const isFilledFromIt = variable.values.some(({ node: value, keys }) =>
      keys.length > 0 ? keys.at(-1) === name : value && readsIt(value),
    );
    return variable.name === name || isFilledFromIt;
  }
  function readsIt(value: Node): boolean {
    if (isMember(value)) return isMention(value);
    return (
      /^(?:Logical|Conditional|TSAs|TSNonNull)Expression$/.test(value.type) && childrenOf(value).some(readsIt)
    );
  }
  function within(node: Node): Node[] {
    const parent = code.parentOf(node);
    if (node.type === 'StringLiteral' && parent && isMember(parent)) return [];
    if (isMention(node)) return [node];
    return startsBody(node) ? [] : childrenOf(node).flatMap(within);
  }

  for (const node of around) {
    if (startsBody(node)) return undefined;
    const [found] = within(node);
    if (found || /Statement$|Declaration$/.test(node.type)) return found;
  }
  return undefined;
}

const startsBody = (node: Node) =>
  isFunction(node) || /^(?:Program|BlockStatement|ClassBody)$/.test(node.type);

/** graceful-fs and fs-extra pass on all of `fs`, and `sys` is `util`. */
const inNode = (origin: string) =>
  origin.replace(/^(?:graceful-fs|fs-extra)\./, 'fs.').replace(/^sys\./, 'util.');

/** Whether an expression is known to be a module's property, such as `util.isDate`. */
export const isApi = (node: Node, code: Code, id: string): boolean =>
  code.originsOf(node).some((origin) => inNode(origin) === id);

import type { Node } from '@babel/types';
import type { Project } from '../../project/project';
import { Code } from '../../syntax/code';
import { Mentions } from '../../syntax/featureTests';
import { nodesAt } from '../../syntax/nodes';
import { offsetOf, perFile } from '../../syntax/textFile';
import type { Upgrade } from '../../syntax/versionTests';
import type { SourceFrame } from '../frames/sourceFrames';

/** A bundled compiler is about this long. */
const LONGEST_PARSED = 10 * 1024 * 1024;

const parsed = perFile((file) => {
  const code = file.text.length <= LONGEST_PARSED ? Code.parse(file.text, file.path) : undefined;
  return code && { code, mentions: new Map<string, Mentions>() };
});

/** The code that a frame stands in. */
export interface FrameCode {
  readonly frame: SourceFrame;
  readonly code: Code;
  /** The nodes around the frame's place, innermost first. */
  readonly around: readonly Node[];
  mentionsOf(name: string): Mentions;
}

/** Undefined where the code that ran cannot be read. */
export function codeAt({ files }: Project, frame: SourceFrame, upgrade: Upgrade): FrameCode | undefined {
  const file = frame.compiled || frame.changed || frame.kind === 'node' ? undefined : files.read(frame.file);
  const found = file && parsed(file);
  const root = found?.code.nodes[0];
  if (!file || !found || !root) return undefined;
  const { code, mentions } = found;
  return {
    frame,
    code,
    around: nodesAt(root, offsetOf(file, frame)),
    mentionsOf(name) {
      const key = `${name} ${upgrade.from} ${upgrade.to}`;
      const known = mentions.get(key) ?? new Mentions(code, name, upgrade);
      mentions.set(key, known);
      return known;
    },
  };
}

/** Packages that pass on all of `fs`. */
const COPY_OF_FS = /^(?:graceful-fs|fs-extra)\./;

/** Whether an expression is known to be a module's property, such as `util.isDate`. */
export const isApi = (node: Node, code: Code, id: string): boolean =>
  code.originsOf(node).some((origin) => origin.replace(COPY_OF_FS, 'fs.').replace(/^sys\./, 'util.') === id);

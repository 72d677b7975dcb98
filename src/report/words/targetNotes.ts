import type { Check } from '../../model/run';
import { caveatLines, checkText } from './check';
import { plain } from './labels';
import { isNodeProgram } from '../../protocol/nodeOptions';
import { lineOf } from '../../protocol/shellWords';

/** What was checked and what was not, and how to find out the rest. */
export function targetNotes(
  target: number,
  [program, ...args]: readonly [string, ...string[]],
  check: Check | undefined,
): string[] {
  const onTarget = [
    'npx',
    '--yes',
    `--package=node@${target}`,
    '--',
    isNodeProgram(program) ? 'node' : program,
    ...args,
  ] as const;
  return [
    checkText(target),
    ...(check ? caveatLines(check) : []),
    `To see the rest, run it on Node ${target}: ${plain(lineOf(onTarget) ?? onTarget.join(' '))}`,
  ];
}

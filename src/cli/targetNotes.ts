import { caveatLines, checkText, type Check } from '../model/check';
import { plain } from '../model/labels';
import { isNodeProgram } from '../protocol/nodeOptions';
import { lineOf } from '../protocol/shellWords';
import type { Options } from './options';

/** What was checked and what was not, and how to find out the rest. */
export function targetNotes(
  target: number,
  [program, ...args]: Options['command'],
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

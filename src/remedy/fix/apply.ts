// Makes the changes of one step. The journal has saved all that they touch.
import * as path from 'node:path';
import type { Change } from '../types';
import { contentOf } from './contents';
import type { Journal } from './journal';
import { inLayoutOf } from './layout';
import type { Step } from './types';

export const changesOf = (steps: readonly Step[]): Change[] =>
  steps.flatMap(({ remedies }) => remedies.flatMap(({ change }) => change ?? []));

export async function applyStep(step: Step, journal: Journal, signal: AbortSignal): Promise<void> {
  if (step.edit) journal.edit(step.edit.file, step.edit.before, step.edit.after);
  for (const change of changesOf([step])) await applyChange(change, journal, signal);
}

async function applyChange(
  { commands, installation }: Change,
  journal: Journal,
  signal: AbortSignal,
): Promise<void> {
  const manifests = installation.files.filter((file) => path.basename(file) === 'package.json');
  const originals = new Map(manifests.map((file) => [file, contentOf(file)]));
  for (const command of commands) await journal.run(command, installation.root, signal);
  for (const [file, original] of originals) {
    const rewritten = contentOf(file);
    if (!original || !rewritten || rewritten.equals(original)) continue;
    const laidOut = Buffer.from(inLayoutOf(original.toString(), rewritten.toString()));
    if (!laidOut.equals(rewritten)) journal.edit(file, rewritten, laidOut);
  }
}

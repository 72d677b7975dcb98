// Makes the changes of one step. The journal has saved all that they touch.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Change } from '../types';
import { install, InstallFailure } from './install';
import { contentOf } from './journal';
import { inLayoutOf } from './layout';
import type { Edit, Step } from './types';

export const changesOf = (steps: readonly Step[]): Change[] =>
  steps.flatMap(({ remedies }) => remedies.flatMap(({ change }) => change ?? []));

export async function applyStep(step: Step, signal: AbortSignal): Promise<void> {
  if (step.edit) applyEdit(step.edit);
  for (const change of changesOf([step])) await applyChange(change, signal);
}

function applyEdit({ file, before, after }: Edit): void {
  if (!contentOf(file)?.equals(before))
    throw new InstallFailure(`${file} has changed since the plan was made.`);
  fs.writeFileSync(file, after);
}

async function applyChange({ commands, installation }: Change, signal: AbortSignal): Promise<void> {
  const manifests = installation.files.filter(
    (file) => path.basename(file) === 'package.json' && fs.existsSync(file),
  );
  const originals = new Map(manifests.map((file) => [file, fs.readFileSync(file, 'utf8')]));
  for (const command of commands) await install(command, installation.root, signal);
  for (const [file, original] of originals) {
    const rewritten = fs.readFileSync(file, 'utf8');
    if (rewritten !== original) fs.writeFileSync(file, inLayoutOf(original, rewritten));
  }
}

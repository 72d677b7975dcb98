// Makes the changes of one step. The journal has saved all that they touch.
import * as path from 'node:path';
import { causeOf } from '../../protocol/messages';
import { lockIn, movedBetween } from '../managers/lockContents';
import { withYamlValue } from '../managers/yamlText';
import { isCommand, type Change, type FileEdit } from '../types';
import { contentOf, type Content } from './contents';
import { StepFailure } from './install';
import type { Journal } from './journal';
import { inLayoutOf } from './layout';
import { changesOf, type Effects, type Step } from './types';

export async function applyStep(step: Step, journal: Journal, signal: AbortSignal): Promise<Effects> {
  if (step.edit) journal.edit(step.edit.file, step.edit.before, step.edit.after);
  const changes = changesOf([step]);
  const roots = [...new Set(changes.map(({ installation }) => installation.root))];
  const before = roots.map(lockIn);
  for (const change of changes) await applyChange(change, journal, signal);

  const locks = roots.map(lockIn).flatMap((now, index) => {
    const then = before[index];
    return now && then ? { now, then } : [];
  });
  return {
    moved: [...new Set(locks.flatMap(({ then, now }) => movedBetween(then, now)))],
    lockFormats: locks
      .filter(({ then, now }) => then.format !== now.format)
      .map(({ then, now }) => ({ file: now.name, from: then.format, to: now.format })),
  };
}

async function applyChange(
  { actions, installation }: Change,
  journal: Journal,
  signal: AbortSignal,
): Promise<void> {
  const { root, files } = installation;
  const manifests = files.filter((file) => path.basename(file) === 'package.json');
  const originals = new Map(manifests.map((file) => [file, contentOf(file)]));
  for (const action of actions) {
    if (isCommand(action)) await journal.run(action, root, signal);
    else {
      const file = path.join(root, action.file);
      const before = contentOf(file);
      journal.edit(file, before, edited(before, action));
    }
  }
  for (const [file, original] of originals) {
    const rewritten = contentOf(file);
    if (!original || !rewritten || rewritten.equals(original)) continue;
    const laidOut = Buffer.from(inLayoutOf(original.toString(), rewritten.toString()));
    if (!laidOut.equals(rewritten)) journal.edit(file, rewritten, laidOut);
  }
}

function edited(before: Content, { file, keys, text }: FileEdit): Buffer {
  if (!keys) return Buffer.from(text);
  const bytes = before ?? Buffer.alloc(0);
  // A comment in a legacy code page keeps its bytes too.
  const encoding = Buffer.from(bytes.toString()).equals(bytes) ? 'utf8' : 'latin1';
  try {
    return Buffer.from(withYamlValue(bytes.toString(encoding), keys, text), encoding);
  } catch (error) {
    throw new StepFailure(`${keys.join(' > ')} could not be set to ${text} in ${file}: ${causeOf(error)}.`);
  }
}

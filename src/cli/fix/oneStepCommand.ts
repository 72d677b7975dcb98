// `--one-step`: carries out the remedy that the user has chosen in Find a Fix, as a fix whose plan is that one step.
import { once } from 'node:events';
import type { ProjectFolders } from '../../project/folders';
import type { OneStepOrder } from '../../remedy/fix/messages';
import { parseOptions, UsageError, type Options } from '../options';
import { withLaterNode } from '../trial/findNode';
import { runFix, runUnproved } from './fixCommand';
import { closingLinesOfFix, fixText } from '../../report/formats/fixReport';

/** Returns the exit code. */
export async function runOneStep(project: ProjectFolders): Promise<number> {
  if (!process.send) throw new UsageError('--one-step is for the editor. Try --fix');
  const [{ proof, ...chosen }] = (await once(process, 'message')) as [OneStepOrder];
  const settings = { allowsBreaking: true, isDryRun: false, chosen };
  const given = parseOptions(['--fix', '--from-editor', ...(proof ?? ['--', process.execPath])]) as Options;
  const options = await withLaterNode(given);
  const result = proof
    ? (await runFix(options, settings, project)).fix
    : await runUnproved(options, settings, project);
  if (!result) return 1;
  process.stderr.write(`${fixText(result, project.cwd)}${closingLinesOfFix(result).join('\n')}\n`);
  return result.ending === 'done' ? 0 : 1;
}

// The start and the end of `--try-node`, for a terminal and for the editor.
import type { ProjectFolders } from '../../project/folders';
import { editorFrontEnd, terminalFrontEnd } from '../fix/frontEnd';
import { summaryOfCheck } from '../fix/summaries';
import type { Options } from '../options';
import type { Outcome } from '../watch';
import { tryNode } from './tryNode';

export { withLaterNode } from './findNode';

export async function runTrial(
  options: Options,
  node: NonNullable<Options['laterNode']>,
  project: ProjectFolders,
): Promise<{ outcome: Outcome }> {
  const frontEnd = options.isFromEditor ? editorFrontEnd(options) : terminalFrontEnd(options);
  const outcome = await tryNode(options, project, { node, frontEnd });
  if (outcome.trial && outcome.hasStarted)
    frontEnd.onSummary?.(summaryOfCheck(outcome.trial, outcome, options, project));
  return { outcome };
}

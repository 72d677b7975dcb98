// All that the `node-warnings` command does after start.ts has read its options. Each export returns the exit code.
import { version } from '../../package.json';
import { readBaseline } from '../baseline/store';
import type { ProjectFolders } from '../project/folders';
import { conclude, type Ended } from './conclude';
import type * as FixModule from './fix/fixCommand';
import type * as OneStepModule from './fix/oneStepCommand';
import { undoLastFix } from './fix/undoCommand';
import type { Launch } from './launch';
import type { Options } from './options';
import { refuseUnlessLaterThanRun, refuseUnlessLaterThanProgram } from './target';
import type * as TrialModule from './trial/trialCommand';
import { watchCommand } from './watch';

/* eslint-disable @typescript-eslint/no-require-imports -- a plain run needs none of these */
const loadFix = () => require('./fix/fixCommand') as typeof FixModule;
const loadOneStep = () => require('./fix/oneStepCommand') as typeof OneStepModule;
const loadTrial = () => require('./trial/trialCommand') as typeof TrialModule;
/* eslint-enable @typescript-eslint/no-require-imports */

export const undo = undoLastFix;

export const oneStep = (project: ProjectFolders): Promise<number> => loadOneStep().runOneStep(project);

/** `launched` is the user's command, if it has been started already. */
export async function main(
  given: Options,
  project: ProjectFolders,
  launched: Launch | undefined,
): Promise<number> {
  const baseline =
    given.baseline === undefined ? undefined : readBaseline(given.baseline, given.updateBaseline);
  const options = given.tryNode ? await loadTrial().withLaterNode(given) : given;
  refuseUnlessLaterThanProgram(options);
  const ended = await run(options, project, launched);
  // With `--output`, an earlier run's report must not stay as this one's.
  if (!ended.outcome.hasStarted && options.output === undefined) return ended.outcome.exitCode;
  return conclude({ ...ended, options, project, baseline, version });
}

async function run(options: Options, project: ProjectFolders, launched: Launch | undefined): Promise<Ended> {
  if (options.fix) return loadFix().runFix(options, options.fix, project);
  if (options.laterNode) return loadTrial().runTrial(options, options.laterNode, project);
  const outcome = await watchCommand(options, project, launched);
  refuseUnlessLaterThanRun(options, outcome.processes);
  return { outcome };
}

// `--fix`: gives the fix a way to run the user's command, to search, and to tell the user.
import type { ChildProcess } from 'node:child_process';
import type { ProjectFolders } from '../../project/folders';
import { stateFolder } from '../../records/agentFile';
import { fix } from '../../remedy/fix/fix';
import { Journal } from '../../remedy/fix/journal';
import { lockProject, rivalLock } from '../../remedy/fix/lock';
import { endTree } from '../../remedy/tools/processTree';
import type { FixHost, FixResult, FixSettings, Observation } from '../../remedy/fix/types';
import { timeLimitAfter } from '../../upgrade/trial';
import type { LaterNode } from '../../upgrade/types';
import { UsageError, type Options } from '../options';
import { search } from '../remedies';
import { refuseUnlessLaterThanRun } from '../target';
import { tryNode } from '../trial/tryNode';
import { launch } from '../launch';
import { watchCommand, type Outcome } from '../watch';
import { editorFrontEnd, terminalFrontEnd, type FrontEnd } from './frontEnd';
import { observationOf } from './observation';
import { summaryOfFix } from './summaries';
import { summaryOf } from '../../report/formats/fixReport';
import { runningFixNote, unfinishedFixNote } from './undoCommand';

export interface FixedRun {
  /** The run that shows the project as it is left. */
  readonly outcome: Outcome;
  readonly fix?: FixResult;
}

/** A dry run changes nothing, and so holds up no other fix. */
async function claim(project: ProjectFolders, { isDryRun }: FixSettings): Promise<void> {
  const rival = isDryRun
    ? rivalLock(stateFolder(), project.root)
    : await lockProject(stateFolder(), project.root);
  const obstacle = rival ? runningFixNote(rival.pid) : unfinishedFixNote(project);
  if (obstacle) throw new UsageError(obstacle);
}

export async function runFix(
  options: Options,
  settings: FixSettings,
  project: ProjectFolders,
): Promise<FixedRun> {
  await claim(project, settings);
  const frontEnd = options.isFromEditor ? editorFrontEnd(options) : terminalFrontEnd(options);
  const outcomes = new Map<Observation, Outcome>();
  let child: ChildProcess | undefined;
  frontEnd.stop?.addEventListener('abort', () => child && endTree(child));

  async function runOnOneNode(limitMs: number | undefined): Promise<[Outcome, hasTimedOut: boolean]> {
    let hasTimedOut = false;
    function giveUp(): void {
      hasTimedOut = true;
      if (child) endTree(child);
    }
    const timer = limitMs === undefined ? undefined : setTimeout(giveUp, limitMs);
    const launched = launch(options, { env: process.env, onStart: (started) => (child = started) });
    const outcome = await watchCommand(options, project, launched);
    clearTimeout(timer);
    return [outcome, hasTimedOut];
  }

  async function runOnBoth(
    node: LaterNode,
    limitMs: number | undefined,
  ): Promise<[Outcome, hasTimedOut: boolean]> {
    const outcome = await tryNode(options, project, { node, frontEnd, limitMs });
    return [outcome, outcome.trial?.today.hasTimedOut ?? false];
  }

  async function run(limitMs?: number): Promise<[Observation, Outcome]> {
    const { laterNode } = options;
    const [outcome, hasTimedOut] = await (laterNode ? runOnBoth(laterNode, limitMs) : runOnOneNode(limitMs));
    const observation = { ...observationOf(outcome, options, project), hasTimedOut };
    outcomes.set(observation, outcome);
    return [observation, outcome];
  }

  if (options.isFromEditor) frontEnd.onProgress(`Running ${options.command.join(' ')}`);
  const startedAt = performance.now();
  const [first, outcome] = await run();
  if (!outcome.hasStarted) return { outcome };
  refuseUnlessLaterThanRun(options, outcome.processes);
  const limitMs = timeLimitAfter(performance.now() - startedAt);

  const result = await fixWith(first, settings, project, frontEnd, async () => (await run(limitMs))[0]);
  const last = outcomes.get(result.last) ?? outcome;
  frontEnd.onSummary?.(summaryOfFix(result, last, options, project));
  return { outcome: last, fix: result };
}

/** For a change that the user has chosen with no script to prove it. */
export async function runUnproved(
  options: Options,
  settings: FixSettings,
  project: ProjectFolders,
): Promise<FixResult> {
  await claim(project, settings);
  const noRun: Observation = { exitCode: 0, hasTimedOut: false, gaps: [], findings: [] };
  const frontEnd = editorFrontEnd(options);
  const result = await fixWith(noRun, settings, project, frontEnd, () => Promise.resolve(noRun));
  frontEnd.onSummary?.(summaryOf(result));
  return result;
}

function fixWith(
  first: Observation,
  settings: FixSettings,
  project: ProjectFolders,
  frontEnd: FrontEnd,
  run: FixHost['run'],
): Promise<FixResult> {
  const host: FixHost = {
    ...frontEnd,
    root: project.root,
    run,
    search: (problems) => search(problems, frontEnd.signal, frontEnd.searchProgress()),
  };
  return fix(first, settings, host, Journal.start(stateFolder(), project.root));
}

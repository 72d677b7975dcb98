// Ends a project's warnings, and proves it: plan, apply, run again, undo. docs/fix.md describes what the user gets.
import { boundaryOf } from './boundary';
import { DiskFull } from './install';
import type { Journal } from './journal';
import { obstacleTo, planOfOne } from './oneStep';
import { Planner } from './planner';
import { Trials } from './trials';
import type { FixHost, FixResult, FixSettings, Left, Observation, Plan } from './types';
import { restoreAll } from './undo';

const MOST_ROUNDS = 8;

const nothingAfter = (last: Observation) => ({
  notes: [],
  steps: [],
  undone: [],
  gone: [],
  left: [],
  changedFiles: [],
  last,
});

/** `first` is a run of the project as it is. Never rejects: whatever goes wrong, all is undone and the result says why. */
export async function fix(
  first: Observation,
  settings: FixSettings,
  host: FixHost,
  journal: Journal,
): Promise<FixResult> {
  const { chosen } = settings;
  const boundary = boundaryOf(host.root);
  const refusal = host.signal.aborted
    ? 'it was interrupted'
    : (refusalAfter(first) ?? (chosen && obstacleTo(chosen, boundary)));
  if (refusal)
    return { ...nothingAfter(first), ending: 'refused', notes: [`Nothing was changed, as ${refusal}.`] };

  const trials = new Trials(first, host, journal);
  const planner = new Planner(host, trials, settings.allowsBreaking, boundary);
  const nextPlan = () => (chosen ? Promise.resolve(planOfOne(chosen, trials)) : planner.plan());
  try {
    const plan = await (chosen ? nextPlan() : firstPlan(planner, host));
    if (settings.isDryRun) return { ...nothingAfter(first), ending: 'planned', ...plan };
    const left = [...(await runRounds(plan, nextPlan, trials, host)), ...notRunAgain(trials)];
    journal.finish();
    const { kept: steps, undone, missing, current: last } = trials;
    const gone = missing.flatMap(({ finding, isEnded }) => (isEnded ? finding : []));
    const changedFiles = steps.length > 0 ? journal.changedFiles : [];
    return { ending: 'done', notes: journal.copies.notes, steps, undone, gone, left, changedFiles, last };
  } catch (error) {
    const cause = host.signal.aborted ? 'it was interrupted' : causeOf(error as Error);
    if (error instanceof DiskFull) journal.distrustInstalled();
    host.onProgress('Restoring the project');
    const { notes } = await restoreAll(journal);
    return {
      ...nothingAfter(first),
      ending: 'abandoned',
      undone: trials.undone,
      notes: [`The fix kept no change, as ${cause}.`, ...notes],
    };
  }
}

const notRunAgain = ({ missing }: Trials): Left[] =>
  missing
    .filter(({ isEnded }) => !isEnded)
    .map(({ finding }) => ({
      finding,
      reason:
        'The last run did not raise it, but no change was made for it. Its code may not have run again.',
      next: 'Fix again with a command that runs it each time.',
    }));

const causeOf = ({ code, message }: NodeJS.ErrnoException) =>
  code === 'ENOSPC' ? 'the disk is full' : message.replace(/\.$/, '');

function refusalAfter({ exitCode, gaps, findings }: Observation): string | undefined {
  if (exitCode !== 0 && !findings.some(({ isCrash }) => isCrash))
    return 'the command fails, and so cannot show whether a change breaks it';
  return gaps.length > 0 ? `this run could not prove a warning gone: ${gaps.join(', and ')}` : undefined;
}

async function firstPlan(planner: Planner, host: FixHost): Promise<Plan> {
  const plan = await planner.plan();
  if (!host.choose || plan.steps.length === 0) return plan;
  planner.restrictTo(await host.choose(plan), plan);
  return planner.plan();
}

/** Each round is for what the last one hid, or failed to end. Returns the warnings that are left. */
async function runRounds(
  first: Plan,
  nextPlan: () => Promise<Plan>,
  trials: Trials,
  host: FixHost,
): Promise<Left[]> {
  let plan = first;
  for (let round = 1; round <= MOST_ROUNDS && plan.steps.length > 0; round++) {
    host.onPlan(plan, round);
    await trials.tryAll(plan.steps);
    plan = await nextPlan();
  }
  const fault = await trials.confirm();
  if (fault)
    throw new Error(`even with the failed steps undone, ${fault}. It may not give the same result each time`);
  plan = await nextPlan();
  if (trials.current.exitCode !== 0 && trials.kept.length > 0)
    throw new Error(
      `the command went on to crash: ${plan.left.map(({ finding, reason }) => `${finding.label}. ${reason}`).join(' ')}`,
    );

  const reason = `It was not reached in ${MOST_ROUNDS} rounds.`;
  const unreached = plan.steps.flatMap(({ findings, title }) =>
    findings.map((finding) => ({ finding, reason, next: `Fix again, to try: ${title}.` })),
  );
  return [...unreached, ...plan.left];
}

// Runs a command on today's Node and on a later one, and compares the two. docs/next-node.md describes what the user gets.
import { isPendingOnly } from '../model/removal';
import { plural } from '../protocol/plainText';
import type { Origin } from '../protocol/records';
import { FAILURE_TYPE, majorOf } from '../protocol/removals';
import type { Report, RunSink } from '../protocol/runs';
import { errorsOf, keyOfError, newErrors, programsOf } from './errors';
import { failuresOf, isRemoval, locateAll, withdrawForetold, type Failure, type Located } from './failures';
import { gapsOfLaterRun, ranElsewhere } from './laterGaps';
import { reportLaterWarnings } from './laterWarnings';
import { listen } from './listening';
import { Output } from './output';
import type { LaterNode, RunOrder, Trial, TrialHost, TrialRun } from './types';

const MOST_FAILURES = 20;

/** A change can make a command hang. Its caches may be cold, so it gets plenty of time. */
export const timeLimitAfter = (firstMs: number): number => 120_000 + 5 * firstMs;

export interface TrialSettings {
  /** Whether a failure that no removal explains is put to the test with two more runs. */
  readonly repeatsFailures: boolean;
}

type Verdict = Pick<Trial, 'ending'> & { readonly failures?: readonly Failure[] };

export class TrialOfNode {
  private readonly notes: string[] = [];
  private limitMs: number | undefined;

  constructor(
    private readonly node: LaterNode,
    private readonly host: TrialHost,
    private readonly settings: TrialSettings,
  ) {}

  async run(): Promise<Trial> {
    const { host, node } = this;
    const today = await this.runToday();
    const result = { node, today, notes: this.notes, gaps: [], lastLines: [] };
    if (this.isInterrupted()) return { ...result, ending: 'interrupted' };
    if (today.exitCode !== 0) {
      this.explainCaughtErrors(today);
      return { ...result, ending: 'failsToday' };
    }
    host.checkVersions(today.processes);

    const later = await this.runOnce(`Running it on Node ${node.version.slice(1)}`, { node });
    if (this.isInterrupted()) return { ...result, ending: 'interrupted' };
    const gaps = gapsOfLaterRun(today, later, node, host.cwd);
    if (ranElsewhere(later, node)) return { ...result, later, gaps, ending: 'elsewhere' };

    const earlier = await locateAll(today.heard, host);
    const sink = markingAsTried(host.sink, programsOf(today)[0]?.node ?? process.version);
    reportLaterWarnings(await locateAll(later.heard, host), earlier, sink);
    const { ending, failures = [] } = await this.judge(today, later, earlier);
    const isUnexplained =
      ending !== 'passes' &&
      failures.every((each) => !each.location.site && each.location.chain.length === 0);
    const lastLines = isUnexplained ? later.output.lastLines : [];
    withdrawForetold(failures, earlier);
    const first = ending === 'fails' ? this.report(failures, later, earlier, sink) : undefined;
    return { ...result, ending, later, first, gaps, lastLines };
  }

  private isInterrupted(): boolean {
    return this.host.signal.aborted;
  }

  /** A test that compares what a child prints can fail of the pending deprecations that the check turns on. */
  private async runToday(): Promise<TrialRun> {
    const { host } = this;
    const startedAt = performance.now();
    const checked = await this.runOnce(
      'Running the command on today’s Node',
      { target: majorOf(this.node.version) },
      true,
    );
    this.limitMs = timeLimitAfter(performance.now() - startedAt);
    if (checked.exitCode === 0 || !checked.hasStarted || this.isInterrupted()) return checked;

    const heard = await locateAll(checked.heard, host);
    const isPending = ({ report, location }: Located) =>
      isPendingOnly({ ...report, whose: location.whose, origins: [report.origin] });
    if (!heard.some(isPending)) return checked;
    const plain = await this.runOnce('Running it again without pending deprecations', { isRepeat: true });
    if (plain.exitCode !== 0) return checked;
    this.notes.push(
      'The command failed with the check for removals and its pending deprecations, and passed without them. So that check may have missed uses.',
    );
    return { ...plain, heard: checked.heard };
  }

  private async runOnce(progress: string, order: Partial<RunOrder>, isPassedOn = false): Promise<TrialRun> {
    const { host, limitMs } = this;
    host.onProgress(progress);
    const listening = listen(isPassedOn ? host.sink : undefined);
    const output = new Output();
    const end = await host.run({ ...order, limitMs, sink: listening.sink, output });
    output.end();
    // A program may answer our signal with a clean exit.
    const exitCode = end.hasTimedOut ? end.exitCode || 1 : end.exitCode;
    return { ...end, exitCode, heard: listening.heard(), notices: listening.notices, output };
  }

  /** Today's Node may have removed something already. */
  private explainCaughtErrors(today: TrialRun): void {
    const recorded = new Set(today.heard.map(({ report }) => report.message));
    for (const error of errorsOf(today, today.processes.at(-1)?.node, this.host.cwd, today))
      if (!recorded.has(error.message)) this.host.sink.report(error, { count: 1 });
  }

  /** A removal fails each time. Any other failure has to come again, and has to stay away from today's Node. */
  private async judge(today: TrialRun, later: TrialRun, earlier: readonly Located[]): Promise<Verdict> {
    if (later.exitCode === 0) return { ending: 'passes' };
    const { node } = this;
    const errorsIn = (run: TrialRun) => errorsOf(run, node.version, this.host.cwd, today);
    const errors = newErrors(errorsIn(later), errorsIn(today));
    const failures = await failuresOf(errors, earlier, this.host);
    const isCertain = failures.length > 0 && failures.every(isRemoval);
    if (isCertain || later.hasTimedOut || !this.settings.repeatsFailures)
      return { ending: 'fails', failures };

    const again = await this.runOnce('It failed. Running it there again', { node, isRepeat: true });
    if (this.isInterrupted()) return { ending: 'interrupted' };
    if (again.exitCode === 0) return { ending: 'flaky' };
    const control = await this.runOnce('Running it on today’s Node again', { isRepeat: true });
    if (this.isInterrupted()) return { ending: 'interrupted' };
    if (control.exitCode !== 0 && !failures.some(isRemoval)) return { ending: 'unsteady' };

    const repeated = new Set(newErrors(errorsIn(again), errorsIn(control)).map(keyOfError));
    const steady = failures.filter(
      (failure) => isRemoval(failure) || failure.errors.some((error) => repeated.has(keyOfError(error))),
    );
    if (steady.length < failures.length)
      this.notes.push(
        `${plural(failures.length - steady.length, 'flaky error is', 'flaky errors are')} left out, having come in only one of the two runs on the later Node.`,
      );
    return { ending: 'fails', failures: steady };
  }

  /** Returns the origin of the first. With no error to show, and no foretold use to suspect, the run itself is the failure. */
  private report(
    failures: readonly Failure[],
    later: TrialRun,
    earlier: readonly Located[],
    sink: RunSink,
  ): Origin | undefined {
    if (failures.length === 0 && !earlier.some(({ location }) => location.breakage)) {
      const unplaced = reportOfRun(later, this.node);
      sink.report(unplaced, { count: 1 });
      return undefined;
    }
    for (const { report, errors } of failures.slice(0, MOST_FAILURES))
      sink.report(report, { count: errors.length });
    if (failures.length > MOST_FAILURES)
      this.notes.push(
        `${plural(failures.length - MOST_FAILURES, 'more failure is', 'more failures are')} not listed.`,
      );
    return failures[0]?.report.origin;
  }
}

function markingAsTried(sink: RunSink, triedFrom: string): RunSink {
  const report: RunSink['report'] = (each, tally) => {
    Object.assign(each.origin, { triedFrom } satisfies Origin);
    return sink.report(each, tally);
  };
  return { ...sink, report };
}

function reportOfRun({ hasTimedOut, exitCode, output }: TrialRun, node: LaterNode): Report {
  return {
    type: FAILURE_TYPE,
    message: hasTimedOut ? 'the command does not end' : `the command exits with code ${exitCode}`,
    detail: output.lastLines.join('\n'),
    stack: { frames: [], suspicion: { sighting: 'failure' } },
    origin: { node: node.version },
    source: 'agent',
  };
}

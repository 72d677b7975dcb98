// `--try-node`: gives the trial a way to run the user's command on either Node.
import type { ChildProcess } from 'node:child_process';
import type { ProjectFolders } from '../../project/folders';
import type { RunSink } from '../../protocol/runs';
import { awaitPlaceReader, UnsettledAwaits } from '../../records/unsettledAwaits';
import { endTree } from '../../remedy/tools/processTree';
import { TrialOfNode } from '../../upgrade/trial';
import type { LaterNode, RunEnd, RunOrder, TrialHost } from '../../upgrade/types';
import type { FrontEnd } from '../fix/frontEnd';
import type { Options } from '../options';
import { refuseUnlessLaterThanRun } from '../target';
import { launch } from '../launch';
import { Collector, follow, type Outcome } from '../watch';
import { commandOn, environmentOn } from './onLaterNode';
import { OutputReading } from './readOutput';

export interface Trying {
  readonly node: LaterNode;
  readonly frontEnd: Pick<FrontEnd, 'signal' | 'stop' | 'onProgress'>;
  /** Set for a fix's later rounds: the time that today's run may take. They take a failure at its word. */
  readonly limitMs?: number;
}

export async function tryNode(options: Options, project: ProjectFolders, trying: Trying): Promise<Outcome> {
  const { node, frontEnd, limitMs } = trying;
  const collector = new Collector(options, project);
  const host: TrialHost = {
    ...frontEnd,
    cwd: project.cwd,
    sink: withoutTargetNotice(collector.sink),
    run: (order) => run(options, { ...order, limitMs: order.limitMs ?? limitMs }, collector, frontEnd.stop),
    locate: (report) => collector.locate({ ...report, context: collector.context }),
    checkVersions: (processes) => refuseUnlessLaterThanRun(options, processes),
  };
  const trial = await new TrialOfNode(node, host, { repeatsFailures: limitMs === undefined }).run();
  return { ...(await collector.outcomeOf(trial.today)), trial };
}

/** A later release of today's major has no removals to check for. */
const withoutTargetNotice = (sink: RunSink): RunSink => ({
  ...sink,
  notice: (notice) => (notice === 'targetNotLater' ? undefined : sink.notice(notice)),
});

async function run(
  given: Options,
  order: RunOrder,
  { log }: Collector,
  stop: AbortSignal | undefined,
): Promise<RunEnd> {
  const { node, target, sink, output, isRepeat, limitMs } = order;
  const options = { ...given, target, command: node ? commandOn(node, given.command) : given.command };
  const env = node ? environmentOn(node, process.env) : process.env;
  const awaits = new UnsettledAwaits();
  const reading = new OutputReading(() => {
    const readers = [output.newReader(), awaitPlaceReader(awaits)];
    return (chunk) => readers.forEach((read) => read(chunk));
  }, !isRepeat);

  let child: ChildProcess | undefined;
  let hasTimedOut = false;
  const end = () => child && endTree(child);
  function giveUp(): void {
    hasTimedOut = true;
    end();
  }
  function onStart(started: ChildProcess): void {
    child = started;
    reading.follow(started);
  }
  const timer = limitMs === undefined ? undefined : setTimeout(giveUp, limitMs);
  stop?.addEventListener('abort', end);
  const launched = launch(options, { env, onStart, stdio: reading.stdio });
  const ended = await follow(launched, { sink, log, awaits });
  clearTimeout(timer);
  stop?.removeEventListener('abort', end);
  await reading.finish();
  return { ...ended, hasTimedOut };
}

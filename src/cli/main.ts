// The entry of the `node-warnings` command.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { causeOf } from '../protocol/messages';
import type { Baseline } from '../baseline/file';
import { readBaseline } from '../baseline/store';
import type * as ConcludeModule from './conclude';
import type * as FixModule from './fix/fixCommand';
import type * as OneStepModule from './fix/oneStepCommand';
import { undoLastFix } from './fix/undoCommand';
import { HELP, parseOptions, UsageError, type Options } from './options';
import { findProject, type ProjectFolders } from '../project/folders';
import { refuseUnlessLaterThanRun, refuseUnlessLaterThanProgram } from './target';
import type * as TrialModule from './trial/trialCommand';
import { watchCommand } from './watch';

const MISUSE = 2;

const version = () =>
  (JSON.parse(fs.readFileSync(path.join(__dirname, '../package.json'), 'utf8')) as { version: string })
    .version;

// eslint-disable-next-line @typescript-eslint/no-require-imports -- it loads while the user's command starts
const loadConclusion = () => require('./conclude') as typeof ConcludeModule;
// eslint-disable-next-line @typescript-eslint/no-require-imports -- a plain run need not wait for it
const loadTrial = () => require('./trial/trialCommand') as typeof TrialModule;

async function main(args: readonly string[]): Promise<number> {
  const options = parseOptions(args);
  if (options === 'help' || options === 'version') {
    process.stdout.write(options === 'help' ? HELP : `${version()}\n`);
    return 0;
  }
  if (options === 'undo') return undoLastFix(findProject(process.cwd()));
  if (options === 'oneStep') {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a plain run need not wait for it
    return (require('./fix/oneStepCommand') as typeof OneStepModule).runOneStep(findProject(process.cwd()));
  }
  const baseline =
    options.baseline === undefined ? undefined : readBaseline(options.baseline, options.updateBaseline);
  checkOutputs(options);
  return runAndReport(options.tryNode ? await loadTrial().withLaterNode(options) : options, baseline);
}

async function runAndReport(options: Options, baseline: Baseline | undefined): Promise<number> {
  refuseUnlessLaterThanProgram(options);
  const project = findProject(process.cwd());
  const ended = await run(options, project);
  if (!ended.outcome.hasStarted) return ended.outcome.exitCode;
  return loadConclusion().conclude({ ...ended, options, project, baseline, version: version() });
}

async function run(options: Options, project: ProjectFolders): Promise<ConcludeModule.Ended> {
  if (options.fix) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a plain run need not wait for it
    return (require('./fix/fixCommand') as typeof FixModule).runFix(options, options.fix, project);
  }
  if (options.laterNode) return loadTrial().runTrial(options, options.laterNode, project);
  const outcome = await watchCommand(options, project, loadConclusion);
  refuseUnlessLaterThanRun(options, outcome.processes);
  return { outcome };
}

/** A long run should not end in a report that cannot be written. */
function checkOutputs({ output, baseline, updateBaseline }: Options): void {
  for (const file of [output, updateBaseline ? baseline : undefined]) {
    if (file === undefined) continue;
    try {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      if (stats?.isDirectory()) throw new Error('it is a folder');
      fs.accessSync(stats ? file : path.dirname(file), fs.constants.W_OK);
    } catch (error) {
      throw new UsageError(`cannot write ${file}: ${causeOf(error)}`);
    }
  }
}

// Whoever reads our output may have gone, as `head` does.
process.stderr.on('error', () => undefined);

main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    process.stderr.write(`node-warnings: ${causeOf(error).replace(/\s+/g, ' ')}\n`);
    process.exitCode = MISUSE;
  },
);

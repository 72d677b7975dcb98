// The entry of the `node-warnings` command.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { causeOf } from '../protocol/messages';
import { readBaseline } from '../baseline/store';
import type * as ConcludeModule from './conclude';
import type * as FixModule from './fix/fixCommand';
import type * as OneStepModule from './fix/oneStepCommand';
import { undoLastFix } from './fix/undoCommand';
import { HELP, parseOptions, UsageError, type Options } from './options';
import { findProject, type ProjectFolders } from '../project/folders';
import { refuseTargetUnlessLaterThanRun, refuseTargetUnlessLaterThanProgram } from './target';
import { watchCommand } from './watch';

const MISUSE = 2;

const version = () =>
  (JSON.parse(fs.readFileSync(path.join(__dirname, '../package.json'), 'utf8')) as { version: string })
    .version;

// eslint-disable-next-line @typescript-eslint/no-require-imports -- it loads while the user's command starts
const loadConclusion = () => require('./conclude') as typeof ConcludeModule;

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
  refuseTargetUnlessLaterThanProgram(options);

  const project = findProject(process.cwd());
  const { outcome, fix } = await run(options, project);
  if (!outcome.hasStarted) return outcome.exitCode;
  return loadConclusion().conclude({ options, project, outcome, fix, baseline, version: version() });
}

async function run(options: Options, project: ProjectFolders): Promise<FixModule.FixedRun> {
  if (options.fix) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a plain run need not wait for it
    return (require('./fix/fixCommand') as typeof FixModule).runFix(options, options.fix, project);
  }
  const outcome = await watchCommand(options, project, loadConclusion);
  refuseTargetUnlessLaterThanRun(options, outcome.processes);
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

// The entry of the `node-warnings` command.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { causeOf } from '../protocol/messages';
import { readBaseline } from './baselineFile';
import type * as ConcludeModule from './conclude';
import { HELP, parseOptions, UsageError, type Options } from './options';
import { findProject } from '../project/folders';
import { checkTargetAfter, checkTargetBefore } from './target';
import { watchCommand } from './watch';

const MISUSE = 2;

const version = () =>
  (JSON.parse(fs.readFileSync(path.join(__dirname, '../package.json'), 'utf8')) as { version: string })
    .version;

async function main(args: readonly string[]): Promise<number> {
  const options = parseOptions(args);
  if (options === 'help' || options === 'version') {
    process.stdout.write(options === 'help' ? HELP : `${version()}\n`);
    return 0;
  }
  const baseline =
    options.baseline === undefined ? undefined : readBaseline(options.baseline, options.updateBaseline);
  checkOutputs(options);
  checkTargetBefore(options);

  const project = findProject(process.cwd());
  const outcome = await watchCommand(options, project);
  if (!outcome.hasStarted) return outcome.exitCode;
  checkTargetAfter(options, outcome.processes);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the command need not wait for it
  const { conclude } = require('./conclude') as typeof ConcludeModule;
  return conclude({ options, project, outcome, baseline, version: version() });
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

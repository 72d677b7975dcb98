// What the `node-warnings` command does before the user's command can start. The rest is a bundle of its own,
// main.ts, which loads while that command starts.
import { version } from '../../package.json';
import { findProject } from '../project/folders';
import { causeOf } from '../protocol/messages';
import { readBundle, runBundle } from './codeCache';
import { MISUSE } from './exitCodes';
import { launch } from './launch';
import type * as MainModule from './main';
import { HELP, parseOptions, type Options } from './options';
import { checkOutputs } from './outputs';

async function start(args: readonly string[]): Promise<number> {
  const request = parseOptions(args);
  if (request === 'help' || request === 'version') {
    process.stdout.write(request === 'help' ? HELP : `${version}\n`);
    return 0;
  }
  // It is read now, as the user's command may begin by deleting node_modules.
  const mainBundle = readBundle('command');
  const loadMain = () => runBundle(mainBundle) as typeof MainModule;
  const project = findProject(process.cwd());
  if (request === 'undo' || request === 'oneStep') return loadMain()[request](project);
  checkOutputs(request);
  const launched = canStartAtOnce(request) ? launch(request, { env: process.env }) : undefined;
  return loadMain().main(request, project, launched);
}

/** With any of these, there is something to check or to prepare first. */
const canStartAtOnce = ({ baseline, target, tryNode, fix }: Options) =>
  [baseline, target, tryNode, fix].every((option) => option === undefined);

// Whoever reads our output may have gone, as `head` does. This must come before the command starts:
// opening the stream makes a pipe non-blocking, for the command too, and only a start sets that back.
process.stderr.on('error', () => undefined);

// All work is done by then. An exit of its own would take Node a millisecond more, to free its heap.
process.once('beforeExit', () => process.exit());

start(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    process.stderr.write(`node-warnings: ${causeOf(error).replace(/\s+/g, ' ')}\n`);
    process.exitCode = MISUSE;
  },
);

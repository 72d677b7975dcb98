import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { isGate, type GateOptions } from '../baseline/gateOptions';
import { causeOf } from '../protocol/messages';
import { knownTargets, majorOf } from '../protocol/removals';
import type { FixSettings } from '../remedy/fix/types';
import { FORMATS, type Format } from '../report/formats/names';
import type { LaterNode } from '../upgrade/types';

export const HELP = `Usage: node-warnings [options] -- COMMAND [ARGUMENTS]

Runs a command, and then reports each of Node's warnings with its line and the package at fault.

  --format FORMAT        text (the default), json, sarif or github
  --output FILE          write the report to a file, not to stderr
  --baseline FILE        fail on a warning that is not in the file
  --update-baseline      write the baseline instead, unless the command fails
  --add-to-baseline      the same, but drop no entry: for a shard, which runs a part of the tests
  --max-warnings N       fail on more than N warnings
  --target MAJOR         fail on each use of something that this later Node has removed
  --try-node NODE        run the command on this later Node too, and fail on what breaks there;
                         NODE is a major version or a path
  --download-node        let --try-node download that major version if it is not installed
  --allow-unwatched      let those four pass though a part of the run could not be watched
  --pending-deprecation  have Node warn of what it will deprecate next, too
  --remedies             ask the registry which change of dependencies ends each warning
  --fix                  end the warnings, and keep each change only if the command still passes
  --allow-breaking       let --fix also upgrade, override and patch packages
  --dry-run              print the plan of --fix, and change nothing
  --undo                 take back the last --fix in this project; it needs no command
  --help, --version

The exit code is the command's if that failed, 1 for a failed baseline, maximum, target or later Node, and 2 for misuse.
`;

/** Ends the command before anything is run. */
export class UsageError extends Error {}

export interface Options extends GateOptions {
  readonly command: readonly [string, ...string[]];
  readonly format: Format;
  readonly output?: string;
  readonly pendingDeprecations: boolean;
  /** What `tryNode` names, once it has been found. */
  readonly laterNode?: LaterNode;
  readonly mayDownloadNode: boolean;
  readonly remedies: boolean;
  readonly fix?: FixSettings;
  /** The editor has started this process, and has a channel to it. */
  readonly isFromEditor: boolean;
}

/** A task that a tool replays from its cache would show nothing. */
export const needsEveryTask = (options: Options): boolean => isGate(options) || options.fix !== undefined;

const FLAGS = {
  format: { type: 'string', default: 'text' },
  output: { type: 'string' },
  baseline: { type: 'string' },
  'update-baseline': { type: 'boolean', default: false },
  'add-to-baseline': { type: 'boolean', default: false },
  'max-warnings': { type: 'string' },
  target: { type: 'string' },
  'try-node': { type: 'string' },
  'download-node': { type: 'boolean', default: false },
  'allow-unwatched': { type: 'boolean', default: false },
  'pending-deprecation': { type: 'boolean', default: false },
  remedies: { type: 'boolean', default: false },
  fix: { type: 'boolean', default: false },
  'allow-breaking': { type: 'boolean', default: false },
  'dry-run': { type: 'boolean', default: false },
  undo: { type: 'boolean', default: false },
  'from-editor': { type: 'boolean', default: false },
  'one-step': { type: 'boolean', default: false },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export function parseOptions(args: readonly string[]): Options | 'help' | 'version' | 'undo' | 'oneStep' {
  const [ours, [program, ...rest]] = splitAtCommand(args);
  const values = flagsIn(ours);
  if (values.help) return 'help';
  if (values.version) return 'version';
  if (values.undo && args.length > 1) throw new UsageError('--undo takes no command and no other option');
  if (values.undo) return 'undo';
  if (values['one-step']) return 'oneStep';

  const { output, baseline, 'max-warnings': most } = values;
  const format = FORMATS.find((known) => known === values.format);
  if (!format) throw new UsageError(`--format must be one of ${FORMATS.join(', ')}, not "${values.format}"`);
  if (most !== undefined && !/^\d+$/.test(most))
    throw new UsageError(`--max-warnings must be a whole number, not "${most}"`);
  if (output === '' || baseline === '')
    throw new UsageError(`--${output === '' ? 'output' : 'baseline'} needs a file`);
  const updateBaseline = baselineUpdateIn(values);
  if (output && baseline && path.resolve(output) === path.resolve(baseline))
    throw new UsageError('--output and --baseline name the same file');
  for (const flag of ['remedies', 'fix'] as const)
    if (values[flag] && format !== 'text' && format !== 'json')
      throw new UsageError(`--${flag} goes with --format text or json, not ${format}`);
  if (!program) throw new UsageError('no command is given. Try: node-warnings -- npm test');
  return {
    command: [program, ...rest],
    format,
    output,
    baseline,
    updateBaseline,
    maxWarnings: most === undefined ? undefined : Number(most),
    target: values.target === undefined ? undefined : targetIn(values.target),
    tryNode: nodeToTryIn(values),
    mayDownloadNode: values['download-node'],
    allowUnwatched: values['allow-unwatched'],
    pendingDeprecations: values['pending-deprecation'],
    remedies: values.remedies,
    fix: fixSettingsIn(values),
    isFromEditor: values['from-editor'],
  };
}

function baselineUpdateIn(values: ReturnType<typeof flagsIn>): Options['updateBaseline'] {
  const [flag, other] = (['update-baseline', 'add-to-baseline'] as const).filter((each) => values[each]);
  if (!flag) return undefined;
  if (other) throw new UsageError(`--${flag} does not go with --${other}`);
  if (!values.baseline) throw new UsageError(`--${flag} needs --baseline FILE`);
  if (values.fix && values['dry-run'])
    throw new UsageError(`--dry-run changes nothing, so it does not go with --${flag}`);
  return flag === 'update-baseline' ? 'rewrite' : 'add';
}

function fixSettingsIn(values: ReturnType<typeof flagsIn>): FixSettings | undefined {
  const stray = (['allow-breaking', 'dry-run'] as const).find((flag) => values[flag] && !values.fix);
  if (stray) throw new UsageError(`--${stray} needs --fix`);
  if (!values.fix) return undefined;
  if (values.remedies) throw new UsageError('--fix does not go with --remedies. Try --fix --dry-run');
  return { allowsBreaking: values['allow-breaking'], isDryRun: values['dry-run'] };
}

function nodeToTryIn(values: ReturnType<typeof flagsIn>): string | undefined {
  const node = values['try-node'];
  if (node === undefined && values['download-node']) throw new UsageError('--download-node needs --try-node');
  if (node === undefined) return undefined;
  if (node === '') throw new UsageError('--try-node needs a major version, or the path of a Node');
  if (values.target !== undefined)
    throw new UsageError('--try-node includes the check of --target, so leave that out');
  const writing = (['update-baseline', 'add-to-baseline'] as const).find((flag) => values[flag]);
  if (writing)
    throw new UsageError(`--try-node does not go with --${writing}. Write the baseline with --target`);
  return node;
}

function targetIn(text: string): number {
  const known = knownTargets();
  const target = known.find((major) => /^v?\d+$/.test(text) && major === majorOf(text));
  if (target !== undefined) return target;
  throw new UsageError(
    `--target must be a major version of Node from ${known[0]} to ${known.at(-1)}. There is no data for "${text}". --try-node needs none`,
  );
}

/** PowerShell drops a bare `--`, so the first word that is no option starts the command too. */
function splitAtCommand(args: readonly string[]): [ours: string[], command: string[]] {
  const { tokens } = parseArgs({ args: [...args], options: FLAGS, strict: false, tokens: true });
  const start = tokens.find(({ kind }) => kind !== 'option');
  if (!start) return [[...args], []];
  return [args.slice(0, start.index), args.slice(start.index + (start.kind === 'positional' ? 0 : 1))];
}

function flagsIn(args: string[]) {
  try {
    return parseArgs({ args, options: FLAGS }).values;
  } catch (error) {
    throw new UsageError(`${causeOf(error).split(/\.\s|\n/)[0]}. See node-warnings --help`);
  }
}

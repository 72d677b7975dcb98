import * as path from 'node:path';
import { oneLine } from '../model/labels';
import type { Warning } from '../model/warning';
import { stateFolder } from '../records/agentFile';
import { askForRemedies, isInsidePackage, problemOf } from '../remedy/ask';
import type { Remedy } from '../remedy/types';
import type { Options } from './options';

const CANCELLING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export type Remedies = ReadonlyMap<Warning, readonly Remedy[]>;

/** Ctrl+C ends the search, and the report still follows. */
export async function remediesOf(warnings: readonly Warning[], options: Options): Promise<Remedies> {
  const asked = warnings.filter(isInsidePackage);
  if (asked.length === 0) return new Map();
  const cancellation = new AbortController();
  for (const signal of CANCELLING_SIGNALS) process.once(signal, () => cancellation.abort());

  const progress = progressLine(options);
  const answers = await askForRemedies(
    asked.map((warning) => problemOf(warning, warnings)),
    {
      bundle: path.join(__dirname, 'remedies.js'),
      draftFolder: path.join(stateFolder(), 'patches'),
      signal: cancellation.signal,
      onProgress: progress,
    },
  ).finally(() => progress(''));
  return new Map(asked.map((warning, index) => [warning, answers[index] ?? []]));
}

/** On a terminal, one line that is written over. A log gets one line in all, unless it is a report for a program. */
function progressLine({ format, output }: Options): (text: string) => void {
  const { stderr, env } = process;
  if (stderr.isTTY && env.TERM !== 'dumb')
    return (text) =>
      stderr.write(`\r\x1b[K${text && oneLine(`node-warnings: ${text}…`, (stderr.columns || 80) - 1)}`);
  if (format === 'text' || output !== undefined) stderr.write('node-warnings: searching for remedies…\n');
  return () => undefined;
}

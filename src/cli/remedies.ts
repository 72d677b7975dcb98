import * as path from 'node:path';
import { oneLine } from '../report/words/labels';
import type { Warning } from '../model/warning';
import { stateFolder } from '../records/agentFile';
import { askForRemedies, isInsidePackage, problemOf } from '../remedy/search/ask';
import type { Problem, Remedy } from '../remedy/types';
import type { Remedies } from '../report/formats/commandReport';
import type { Options } from './options';

const CANCELLING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Ctrl+C ends the search, and the report still follows. */
export async function remediesOf(warnings: readonly Warning[], options: Options): Promise<Remedies> {
  const asked = warnings.filter(isInsidePackage);
  if (asked.length === 0) return new Map();
  const problems = asked.map((warning) => problemOf(warning, warnings));
  const answers = await search(problems, cancellationBySignal(), progressLine(options));
  return new Map(asked.map((warning, index) => [warning, answers[index] ?? []]));
}

export function cancellationBySignal(): AbortSignal {
  const cancellation = new AbortController();
  for (const signal of CANCELLING_SIGNALS) process.on(signal, () => cancellation.abort());
  return cancellation.signal;
}

/** `onProgress` gets the empty text at the end. */
export function search(
  problems: readonly Problem[],
  signal: AbortSignal,
  onProgress: (text: string) => void,
): Promise<readonly (readonly Remedy[])[]> {
  const [bundle, draftFolder] = [path.join(__dirname, 'remedies.js'), path.join(stateFolder(), 'patches')];
  return askForRemedies(problems, { bundle, draftFolder, signal, onProgress }).finally(() => onProgress(''));
}

/** Otherwise stderr carries a report that a program reads. */
export const isForPerson = ({ format, output }: Options): boolean =>
  format === 'text' || output !== undefined;

/** On a terminal, one line that is written over. A log gets one line in all, unless it is a report for a program. */
export function progressLine(options: Options): (text: string) => void {
  const { stderr, env } = process;
  if (stderr.isTTY && env.TERM !== 'dumb')
    return (text) =>
      stderr.write(`\r\x1b[K${text && oneLine(`node-warnings: ${text}…`, (stderr.columns || 80) - 1)}`);
  if (isForPerson(options)) stderr.write('node-warnings: searching for remedies…\n');
  return () => undefined;
}

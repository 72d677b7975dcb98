import type * as Fs from 'node:fs';
import { unwatchedRecords } from '../../protocol/unwatched';
import { destinationOf } from '../../protocol/preload';

/** All that the agent does on a Node before 18: it keeps the command from taking silence for safety. */
export function reportUnwatched(): void {
  const required = (process as { _preload_modules?: string[] })._preload_modules ?? [];
  const run = required.map(destinationOf).find(Boolean);
  if (!run?.isCommand) return;
  const { file, text } = unwatchedRecords(
    run.folder,
    `it runs on Node ${process.version}, and 18 is the least`,
  );
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- builtins.ts needs a newer Node
  (require('fs') as typeof Fs).writeFileSync(file, text);
}

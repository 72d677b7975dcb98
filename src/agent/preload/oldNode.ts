import { unwatchedRecords } from '../../protocol/unwatched';
import { destinationOf } from '../../protocol/preload';
import { builtin } from './builtins';

/** All that the agent does on a Node before 18: it keeps the command from taking silence for safety. */
export function reportUnwatched(): void {
  const required = (process as { _preload_modules?: string[] })._preload_modules ?? [];
  const run = required.map(destinationOf).find(Boolean);
  if (!run?.isCommand) return;
  const { file, text } = unwatchedRecords(
    run.folder,
    `it runs on Node ${process.version}, and 18 is the least`,
  );
  builtin('fs').writeFileSync(file, text);
}

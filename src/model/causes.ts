import { fold } from '../protocol/messages';
import { culpritOf, type Warning } from './warning';

/** The warnings that one change would end. */
export type Cause = readonly [Warning, ...Warning[]];

/** Many lines of the user's can lead to one call inside a package. Each call of their own is a cause by itself. */
export function causesOf(warnings: readonly Warning[]): Cause[] {
  const causes = new Map<unknown, [Warning, ...Warning[]]>();
  for (const warning of warnings) {
    const key = keyOf(warning) ?? warning;
    const known = causes.get(key);
    if (known) known.push(warning);
    else causes.set(key, [warning]);
  }
  return [...causes.values()];
}

function keyOf(warning: Warning): string | undefined {
  const { whose, type, code, message, inside, leak } = warning;
  const culprit = culpritOf(warning);
  // Each leak has holders of its own.
  if (!culprit || whose === 'feature' || leak) return undefined;
  return JSON.stringify([whose, type, code, fold(message), culprit.folder, inside?.file, inside?.line]);
}

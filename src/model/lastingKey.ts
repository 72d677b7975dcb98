import { firstLine, fold } from '../protocol/messages';
import { FAILURE_TYPE } from '../protocol/removals';
import { culpritOf, type Warning } from './warning';

const QUOTED = /(['"`]).*?\1/g;

type Keyed = Pick<Warning, 'type' | 'code' | 'message' | 'breakage' | 'whose' | 'chain' | 'site'>;

/** Knows a warning again after a change. Versions and lines change, and so does the first of a message's variants. */
export function lastingKeyOf(warning: Keyed): string {
  const { type, code, message, breakage, whose, chain, site } = warning;
  const isFailure = type === FAILURE_TYPE;
  const culprit = whose === 'package' || isFailure ? culpritOf(warning) : undefined;
  // A release that fails in other words has mended nothing.
  const what =
    isFailure && culprit ? '' : (breakage?.id ?? code ?? fold(firstLine(message.trim())).replace(QUOTED, ''));
  const where = culprit ? [chain[0]?.name, culprit.name] : [site?.file, site?.call.replace(/\s/g, '')];
  return JSON.stringify([type, what, where]);
}

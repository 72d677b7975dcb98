import type { Frame } from './frames';
import { parseFrames, parsePlace } from './stackText';
import { withoutColours } from './text';

export interface DepdLine {
  readonly namespace: string;
  readonly message: string;
  /** The caller that depd names. Its path is relative to the program's working directory. */
  readonly site: Frame | undefined;
}

const PLAIN = /^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT (\S+) deprecated (.*)$/;
/* eslint-disable no-control-regex -- on a terminal, depd's colours are all that delimits its fields */
const COLOURED = /^\x1b\[36;1m(\S+?)\x1b\[22;39m \x1b\[33;1mdeprecated\x1b\[22;39m (.*)$/;
const COLOURED_SITE = ' \x1b[36m';
/* eslint-enable no-control-regex */

/** Parses what depd, the deprecation helper of Express 4 and others, writes to stderr. */
export function parseDepd(text: string): DepdLine | undefined {
  const [head = '', ...trace] = text.split(/\r?\n/);
  const coloured = COLOURED.exec(head);
  const [, namespace, rest] = coloured ?? PLAIN.exec(head) ?? [];
  if (namespace === undefined || rest === undefined) return undefined;

  const separator = coloured ? COLOURED_SITE : ' at ';
  const at = rest.lastIndexOf(separator);
  const named = at < 0 ? undefined : parsePlace(withoutColours(rest.slice(at + separator.length)));
  return {
    namespace,
    message: `${namespace} deprecated ${withoutColours(named ? rest.slice(0, at) : rest)}`,
    site: named ?? parseFrames(withoutColours(trace.join('\n')))[0],
  };
}

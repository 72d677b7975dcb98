// Whether the second run has really tried the program on the later Node.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { gapsOfNotices } from '../baseline/gaps';
import { isInNodeModules } from '../protocol/frames';
import { firstFew, plural } from '../protocol/plainText';
import { programsOf } from './errors';
import type { LaterNode, TrialRun } from './types';

const MOST_NAMED = 3;

/** Volta, pnpm and a script can each choose a Node of their own. */
const straysOf = (later: TrialRun, { version }: LaterNode) =>
  programsOf(later).filter(({ node }) => node !== version);

export function ranElsewhere(later: TrialRun, node: LaterNode): boolean {
  const { length } = straysOf(later, node);
  return length > 0 && length === programsOf(later).length;
}

/** Each is a clause. A run that failed has stopped early, so only its Node is in question. */
export function gapsOfLaterRun(today: TrialRun, later: TrialRun, node: LaterNode, cwd: string): string[] {
  const strays = straysOf(later, node);
  const versions = [...new Set(strays.map((each) => each.node?.slice(1)))].join(' and ');
  const count = plural(strays.length, 'process', 'processes');
  const onOtherNode =
    strays.length > 0
      ? [`${count} of the second run had Node ${versions}, and not ${node.version.slice(1)}`]
      : [];
  if (later.exitCode !== 0) return onOtherNode;

  const skipped = skippedScripts(today, later).map((script) => path.relative(cwd, script));
  const gaps = [
    programsOf(later).length === 0 && 'no program was seen to run on the later Node',
    skipped.length > 0 &&
      `${firstFew(skipped, MOST_NAMED)} ran only on today’s Node, perhaps because its result was kept`,
  ];
  return [...onOtherNode, ...gaps.filter((gap) => gap !== false), ...gapsOfNotices(later.notices)];
}

/** make and its like do not build again. A tool's own workers come and go, and so do a test's temporary scripts. */
function skippedScripts(today: TrialRun, later: TrialRun): string[] {
  const scriptsOf = (run: TrialRun) => new Set(programsOf(run).flatMap(({ script }) => script ?? []));
  const [before, after] = [scriptsOf(today), scriptsOf(later)];
  const isStep = (script: string) => !isInNodeModules(script) || /[\\/](?:\.bin|bin)[\\/]/.test(script);
  const isNamedAnew = (script: string) =>
    [...after].some((other) => !before.has(other) && path.extname(other) === path.extname(script));
  return [...before].filter(
    (script) => !after.has(script) && isStep(script) && fs.existsSync(script) && !isNamedAnew(script),
  );
}

import * as fs from 'node:fs';
import { partition } from '../model/grouping';
import { oneLine } from '../protocol/plainText';
import { pathShortener } from '../model/shortPaths';
import { culpritOf, type Warning } from '../model/warning';
import { relativeTo } from '../project/paths';
import { firstLine, fold } from '../protocol/messages';
import { keyOf, type Accepted } from './file';

/** Where a package is installed depends on the package manager. */
const PACKAGE_FOLDER = /[^\s'"`(]*node_modules\//g;
const FOLDER_OUTSIDE = /(?<![\w./:-])(?:file:\/\/\/?|~|[a-z]:)?\/(?:[^/'"`]*[^\s/'"`]\/)+/gi;
const CALL_LENGTH = 60;

/** Gives the entries that stand for a warning: one for each of its variants. */
export function entryMaker(root: string): (warning: Warning) => Accepted[] {
  const shorten = pathShortener([root, fs.realpathSync.native(root)], '');
  const portable = (message: string) => {
    const text = shorten(firstLine(message.trim())).replaceAll('\\', '/');
    return fold(oneLine(text.replace(PACKAGE_FOLDER, '').replace(FOLDER_OUTSIDE, '…/'), 1000));
  };
  return (warning) => {
    const { type, code, message, variants = [message], whose, site } = warning;
    // A package's own warning is the same one whichever lines of the user's lead to it.
    const isUsers = whose === 'own' || whose === 'feature';
    const place = site &&
      isUsers && { file: relativeTo(root, site.file), sites: 1, calls: [callText(site.call)] };
    return [...new Set(variants.map(portable))].map((each) => ({
      type,
      code,
      package: culpritOf(warning)?.name,
      message: each,
      ...place,
    }));
  };
}

/** The start of a call, on one line. */
const callText = (call: string) =>
  oneLine(
    call
      .replace(/\s+/g, ' ')
      .replace(/,? ?([()[\]{}]) ?/g, '$1')
      .replaceAll('"', "'"),
    CALL_LENGTH,
  );

/** Makes one entry of those that differ only in their sites. */
export const merged = (entries: readonly Accepted[]): Accepted[] =>
  combined(entries, (same) => ({
    sites: same.reduce((sum, entry) => sum + sitesOf(entry), 0),
    calls: same.flatMap(({ calls = [] }) => calls),
  }));

/** Makes one list of two that may tell of the same calls. */
export const united = (ours: readonly Accepted[], theirs: readonly Accepted[]): Accepted[] =>
  combined([...merged(ours), ...merged(theirs)], (same) => {
    const [first = [], second = []] = same.map(({ calls }) => calls);
    const calls = [...first, ...without(second, first)];
    return { sites: Math.max(calls.length, ...same.map(sitesOf)), calls };
  });

/** Where two branches each add a call, git keeps both calls, but takes the two equal changes of `sites` for one. */
const sitesOf = ({ sites = 0, calls = [] }: Accepted) => Math.max(sites, calls.length);

function combined(
  entries: readonly Accepted[],
  count: (same: readonly Accepted[]) => { sites: number; calls: string[] },
): Accepted[] {
  return partition(entries, keyOf).map(([, same]) => {
    const reason = joinedReasons(same);
    const unlimited = same.find(({ sites }) => sites === undefined);
    if (unlimited) return { ...unlimited, reason };
    const { sites, calls } = count(same);
    return { ...same[0], sites, calls: calls.sort(), reason };
  });
}

/** Each of `taken` takes away one copy. */
function without(calls: readonly string[], taken: readonly string[]): string[] {
  const left = [...calls];
  for (const call of taken) if (left.includes(call)) left.splice(left.indexOf(call), 1);
  return left;
}

function joinedReasons(entries: readonly Accepted[]): string | undefined {
  const reasons = [...new Set(entries.flatMap(({ reason }) => reason || []))];
  const isPartOfAnother = (reason: string) =>
    reasons.some((other) => other !== reason && `; ${other}; `.includes(`; ${reason}; `));
  return reasons.filter((reason) => !isPartOfAnother(reason)).join('; ') || undefined;
}

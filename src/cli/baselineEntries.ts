import * as fs from 'node:fs';
import { oneLine } from '../model/labels';
import { pathShortener } from '../model/markdownReport';
import { culpritOf, type Warning } from '../model/warning';
import { relativeTo } from '../project/paths';
import { firstLine, fold } from '../protocol/messages';
import { keyOf, type Accepted } from './baselineFile';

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

/** The start of a call, without what a formatter changes. */
const callText = (call: string) =>
  oneLine(
    call
      .replace(/\s+/g, ' ')
      .replace(/,? ?([()[\]{}]) ?/g, '$1')
      .replaceAll('"', "'"),
    CALL_LENGTH,
  );

/** Makes one entry of those that differ only in their sites. */
export function merged(entries: readonly Accepted[]): Accepted[] {
  const byKey = new Map<string, Accepted[]>();
  for (const entry of entries) {
    const same = byKey.get(keyOf(entry));
    if (same) same.push(entry);
    else byKey.set(keyOf(entry), [entry]);
  }
  return [...byKey.values()].map((same) => {
    const first = { ...(same[0] as Accepted), reason: same.find(({ reason }) => reason)?.reason };
    if (first.sites === undefined) return first;
    const sites = same.reduce((sum, entry) => sum + (entry.sites ?? 0), 0);
    return { ...first, sites, calls: same.flatMap(({ calls = [] }) => calls).sort() };
  });
}

import * as fs from 'node:fs';
import { oneLine } from '../model/labels';
import { pathShortener } from '../model/markdownReport';
import { culpritOf, type Warning } from '../model/warning';
import { firstLine, fold } from '../protocol/messages';
import { keyOf, type Accepted } from './baselineFile';
import { relativeTo } from '../project/paths';

/** Where a package is installed depends on the package manager. */
const PACKAGE_FOLDER = /[^\s'"`(]*node_modules\//g;
const FOLDER_OUTSIDE = /(?<![\w./:-])(?:file:\/\/\/?|~|[a-z]:)?\/(?:[^/'"`]*[^\s/'"`]\/)+/gi;

export interface Comparison {
  readonly added: ReadonlySet<Warning>;
  readonly gone: readonly Accepted[];
}

/** Gives the entries that stand for a warning: one for each of its variants. */
export function entryMaker(root: string): (warning: Warning) => Accepted[] {
  const shorten = pathShortener([root, fs.realpathSync.native(root)], '');
  const portable = (message: string) => {
    const text = shorten(firstLine(message.trim())).replaceAll('\\', '/');
    return fold(oneLine(text.replace(PACKAGE_FOLDER, '').replace(FOLDER_OUTSIDE, '…/'), 1000));
  };
  return (warning) => {
    const { type, code, message, variants = [message], whose, site } = warning;
    // A package's own warning is the same one whichever line of the user's got there first.
    const isUsers = whose === 'own' || whose === 'feature';
    const file = site && isUsers ? relativeTo(root, site.file) : undefined;
    return variants.map((each) => ({
      type,
      code,
      package: culpritOf(warning)?.name,
      file,
      message: portable(each),
    }));
  };
}

/** The variants of a warning have one cause, so it is known if any of them is. */
export function compare(
  warnings: readonly Warning[],
  muted: readonly Warning[],
  baseline: readonly Accepted[],
  root: string,
): Comparison {
  const entriesOf = entryMaker(root);
  const keysOf = (warning: Warning) => entriesOf(warning).map(keyOf);
  const accepted = new Set(baseline.map(keyOf));
  const present = new Set([...warnings, ...muted].flatMap(keysOf));
  return {
    added: new Set(warnings.filter((warning) => !keysOf(warning).some((key) => accepted.has(key)))),
    gone: baseline.filter((entry) => !present.has(keyOf(entry))),
  };
}

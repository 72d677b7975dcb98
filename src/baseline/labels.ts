import { culpritOf, packageLabel, type Warning } from '../model/warning';
import { relativeTo } from '../project/paths';
import { oneLine } from '../protocol/plainText';
import type { Accepted } from './file';

/** `src/db.js:4:2`, from a folder. */
export function placeText(warning: Warning, folder: string): string {
  const { site } = warning;
  const culprit = culpritOf(warning);
  if (site) return `${relativeTo(folder, site.file)}:${site.line}:${site.column}`;
  return culprit ? packageLabel(culprit) : 'no location';
}

export function entryText({ type, code, message, file, package: owner }: Accepted): string {
  const where = file ?? owner;
  return oneLine(`${code ?? type} ${message}${where ? ` (${where})` : ''}`, 1500);
}

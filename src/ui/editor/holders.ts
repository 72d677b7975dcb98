import * as vscode from 'vscode';
import { oneLine } from '../../model/labels';
import { holderPlaces } from '../../model/leaks';
import type { Warning } from '../../model/warning';
import { canOpen, rangeOf } from '../places';

/** The hover lists related lines above the advice. The tree has all holders. */
const MOST_RELATED = 3;

type Related = vscode.DiagnosticRelatedInformation;

const lineOf = ({ location }: Related) => `${location.uri.fsPath}:${location.range.start.line}`;

/** Puts first the lines, other than the site, that have added listeners to the emitter. No line is listed twice. */
export function withHolders(warning: Warning, others: readonly Related[]): Related[] {
  const { site } = warning;
  const holders = holderPlaces(warning)
    .filter(({ place }) => canOpen(place) && (place.file !== site?.file || place.line !== site.line))
    .slice(0, MOST_RELATED)
    .map(({ place, label }) => {
      const location = new vscode.Location(vscode.Uri.file(place.file), rangeOf(place));
      return new vscode.DiagnosticRelatedInformation(location, oneLine(label));
    });
  const listed = holders.map(lineOf);
  return [...holders, ...others.filter((other) => !listed.includes(lineOf(other)))];
}

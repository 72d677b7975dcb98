import * as vscode from 'vscode';
import { oneLine } from '../../model/labels';
import { holderPlaces } from '../../model/leaks';
import type { Warning } from '../../model/warning';
import { canOpen, rangeOf } from '../places';

/** The hover lists related lines above the advice. The tree has all holders. */
const MOST_RELATED = 4;

/** The lines, other than the site, that have added listeners to the emitter. */
export function relatedHolders(warning: Warning): vscode.DiagnosticRelatedInformation[] {
  const { site } = warning;
  return holderPlaces(warning)
    .filter(({ place }) => canOpen(place) && (place.file !== site?.file || place.line !== site.line))
    .slice(0, MOST_RELATED)
    .map(({ place, label }) => {
      const location = new vscode.Location(vscode.Uri.file(place.file), rangeOf(place));
      return new vscode.DiagnosticRelatedInformation(location, oneLine(label));
    });
}

import * as vscode from 'vscode';
import { foldedName, type Place, type Site, type SourceFrame, type Warning } from '../model/warning';

export function rangeOf(place: Place | Site): vscode.Range {
  const line = Math.max(0, place.line - 1);
  const start = Math.max(0, place.column - 1);
  return new vscode.Range(
    line,
    start,
    line,
    'endColumn' in place ? Math.max(start, place.endColumn - 1) : start,
  );
}

export const canOpen = ({ kind, changed, compiled, archived }: SourceFrame): boolean =>
  (kind === 'user' || kind === 'package') && !changed && !compiled && !archived;

export function revealCommand(place: Place): vscode.Command {
  const options: vscode.TextDocumentShowOptions = { selection: rangeOf(place) };
  return { command: 'vscode.open', title: 'Reveal', arguments: [vscode.Uri.file(place.file), options] };
}

const ignoresCase = process.platform === 'win32' || process.platform === 'darwin';

/** Equal for all spellings of a file. A site has the one on disk, but a document keeps the one it was opened by. */
export const fileKey = (file: string): string => (ignoresCase ? foldedName(file) : file);

export function warningsAt(warnings: readonly Warning[], uri: vscode.Uri, range: vscode.Range): Warning[] {
  const key = uri.scheme === 'file' ? fileKey(uri.fsPath) : undefined;
  return warnings.filter(
    ({ site }) => site && rangeOf(site).intersection(range) && fileKey(site.file) === key,
  );
}

/** A task or a key binding can pass a command its file, as a URI or a path. */
export function givenFile(given: unknown): vscode.Uri | undefined {
  if (typeof given === 'string') return vscode.Uri.file(given);
  return given instanceof vscode.Uri ? given : undefined;
}

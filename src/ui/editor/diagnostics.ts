import * as vscode from 'vscode';
import { partition } from '../../model/grouping';
import { oneLine, summaryLine } from '../../report/words/labels';
import { acceptedLabel, historyLabels } from '../../report/words/history';
import { leakVerdict } from '../../report/words/leaks';
import { relatedLines, type RelatedLine } from '../../report/words/related';
import { isAccepted, LIMITS, type Site, type Warning } from '../../model/warning';
import { SOURCE } from '../ids';
import { canOpen, rangeOf } from '../places';
import type { Preferences } from '../preferences';

const SEVERITY = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  information: vscode.DiagnosticSeverity.Information,
  hint: vscode.DiagnosticSeverity.Hint,
};

function relatedOf({ frame, label }: RelatedLine): vscode.DiagnosticRelatedInformation {
  const location = new vscode.Location(vscode.Uri.file(frame.file), rangeOf(frame));
  return new vscode.DiagnosticRelatedInformation(location, oneLine(label));
}

/** Whoever reads only Problems learns too that a warning is accepted, or may be out of date. */
function messageOf(warning: Warning): string {
  const remarks = remarksOn(warning);
  return remarks ? `${summaryLine(warning)} [${remarks}]` : summaryLine(warning);
}

const remarksOn = (warning: Warning) =>
  [acceptedLabel(warning) ?? [], historyLabels(warning)].flat().join('; ');

export function diagnosticOf(warning: Warning, site: Site, preferences: Preferences): vscode.Diagnostic {
  const diagnostic = new vscode.Diagnostic(
    rangeOf(site),
    messageOf(warning),
    SEVERITY[isAccepted(warning) ? 'hint' : preferences.severityOf(warning)],
  );
  const docs = preferences.docsOf(warning);
  const code = warning.code && oneLine(warning.code);
  diagnostic.source = SOURCE;
  diagnostic.code = docs
    ? { value: code ?? oneLine(warning.type), target: vscode.Uri.parse(docs.url) }
    : code;
  diagnostic.relatedInformation = relatedLines(warning)
    .filter(({ frame }) => canOpen(frame))
    .map(relatedOf);
  return diagnostic;
}

/** Counts are no part of a diagnostic, so repeats leave it alone. */
const looksSame = (a: Warning, b: Warning | undefined) =>
  a.id === b?.id &&
  a.site === b.site &&
  a.frames === b.frames &&
  a.variants?.length === b.variants?.length &&
  leakVerdict(a) === leakVerdict(b) &&
  remarksOn(a) === remarksOn(b);

export class Diagnostics implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection(SOURCE);
  private shown = new Map<string, readonly Warning[]>();
  private preferences: Preferences | undefined;

  /** Returns whether a file has more than VS Code shows. */
  show(warnings: readonly Warning[], preferences: Preferences): boolean {
    const files = new Map(partition(warnings, ({ site }) => site?.file ?? ''));
    files.delete('');
    for (const file of this.shown.keys()) if (!files.has(file)) this.collection.delete(vscode.Uri.file(file));

    let overflows = false;
    for (const [file, members] of files) {
      overflows ||= members.splice(LIMITS.diagnosticsPerFile).length > 0;
      const before = preferences === this.preferences ? this.shown.get(file) : undefined;
      if (before?.length === members.length && members.every((warning, i) => looksSame(warning, before[i])))
        continue;
      // One file at a time: a bulk `set` drops files after about 1,100 entries.
      const diagnostics = members.flatMap((warning) =>
        warning.site ? diagnosticOf(warning, warning.site, preferences) : [],
      );
      this.collection.set(vscode.Uri.file(file), diagnostics);
    }
    this.shown = files;
    this.preferences = preferences;
    return overflows;
  }

  dispose(): void {
    this.collection.dispose();
  }
}

import * as vscode from 'vscode';
import type * as Fixes from '../../guidance/fixes';
import { nameOf } from '../../report/words/labels';
import { culpritOf, LIMITS, type Site, type Warning } from '../../model/warning';
import { isInsidePackage } from '../../remedy/search/ask';
import type { CommandId } from '../ids';
import { fixes } from '../onFirstUse';
import { rangeOf, warningsAt } from '../places';
import type { UiState } from '../state';
import { diagnosticOf } from './diagnostics';

const MOST_WARNINGS = 10;

/** The lightbulb asks at each move of the cursor, so a document is parsed once for each version. */
const fixers = new WeakMap<vscode.TextDocument, { readonly version: number; readonly fixer: Fixes.Fixer }>();

function fixerOf(document: vscode.TextDocument): Fixes.Fixer | undefined {
  const { version, fileName } = document;
  if (fixers.get(document)?.version !== version) {
    const text = document.getText();
    if (text.length > LIMITS.parsedBytes) return undefined;
    const { Fixer } = fixes();
    fixers.set(document, { version, fixer: new Fixer(text, fileName) });
  }
  return fixers.get(document)?.fixer;
}

export function rewritesOf(document: vscode.TextDocument, warning: Warning, site: Site): vscode.CodeAction[] {
  const offset = document.offsetAt(rangeOf(site).start);
  const fixer = warning.whose === 'own' ? fixerOf(document) : undefined;
  const fix = fixer?.fixAt(warning.code, offset);
  if (!fixer || !fix || 'refusal' in fix) return [];
  return [fix, ...(fix.rival ? [fix.rival] : [])].map((each) => actionFor(each, fixer, document));
}

function actionFor(fix: Fixes.Fix, fixer: Fixes.Fixer, document: vscode.TextDocument): vscode.CodeAction {
  const action = new vscode.CodeAction(fixes().titleOf(fix), vscode.CodeActionKind.QuickFix);
  // Auto Fix applies a preferred action without showing its title.
  action.isPreferred = !fix.caveat;
  action.edit = new vscode.WorkspaceEdit();
  for (const { start, end, text } of fixer.editsFor([fix]))
    action.edit.replace(
      document.uri,
      new vscode.Range(document.positionAt(start), document.positionAt(end)),
      text,
    );
  return action;
}

/** One entry for all these warnings. If they differ in `keyOf`, its command asks which is meant. */
function commandFor(
  id: CommandId,
  title: (subject: string) => string,
  warnings: readonly Warning[],
  keyOf: (warning: Warning) => unknown,
): vscode.CodeAction[] {
  const choices = warnings.filter(
    (warning, index) => warnings.findIndex((other) => keyOf(other) === keyOf(warning)) === index,
  );
  const [warning, another] = choices;
  if (!warning) return [];
  const names = new Set(warnings.map((each) => nameOf(each).replaceAll('$(', '$ (')));
  const subject = names.size === 1 ? [...names].join() : `${warnings.length} warnings`;
  const action = new vscode.CodeAction(title(subject), vscode.CodeActionKind.QuickFix);
  action.command = { title: action.title, command: id, arguments: [another ? { choices } : { warning }] };
  return [action];
}

/** A fix, the docs, a mute and, with a baseline, an acceptance, however many warnings are under the cursor. */
function actionsOf(
  document: vscode.TextDocument,
  warnings: readonly Warning[],
  { preferences }: UiState,
): vscode.CodeAction[] {
  const rewrites = warnings.flatMap(
    (warning) => (warning.site && rewritesOf(document, warning, warning.site)) ?? [],
  );
  const docsOf = (warning: Warning) => preferences.docsOf(warning)?.url;
  const actions = [
    ...new Map(rewrites.map((action) => [JSON.stringify(action.edit?.get(document.uri)), action])).values(),
    ...commandFor(
      'nodeWarnings.findFix',
      (name) => `Find a Fix for ${name}…`,
      warnings.filter(isInsidePackage),
      (warning) => culpritOf(warning)?.folder,
    ),
    ...commandFor(
      'nodeWarnings.openDocs',
      (name) => `Open Deprecation Docs for ${name}`,
      warnings.filter(docsOf),
      docsOf,
    ),
    ...commandFor(
      'nodeWarnings.mute',
      (name) => `Mute ${name}…`,
      warnings,
      ({ id }) => id,
    ),
    ...commandFor(
      'nodeWarnings.accept',
      (name) => `Accept ${name}…`,
      warnings.filter(({ standing }) => standing?.isAccepted === false),
      ({ id }) => id,
    ),
  ];
  const diagnostics = warnings.flatMap((warning) =>
    warning.site ? diagnosticOf(warning, warning.site, preferences) : [],
  );
  return actions.map((action) => Object.assign(action, { diagnostics }));
}

export function registerCodeActions(state: UiState): vscode.Disposable {
  return vscode.languages.registerCodeActionsProvider(
    { scheme: 'file' },
    {
      provideCodeActions(document, range) {
        const here = warningsAt(state.store.view.warnings, document.uri, range);
        return actionsOf(document, here.slice(0, MOST_WARNINGS), state);
      },
    },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
}

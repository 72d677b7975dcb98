import * as vscode from 'vscode';
import { fixerFor } from '../../guidance/fixes';
import { recipeUrl } from '../../guidance/recipes';
import { nameOf } from '../../model/labels';
import { LIMITS, type Site, type Warning } from '../../model/warning';
import { isInsidePackage } from '../../remedy/ask';
import type { CommandId } from '../ids';
import { rangeOf, warningsAt } from '../places';
import type { UiState } from '../state';
import { diagnosticOf } from './diagnostics';

const MOST_WARNINGS = 10;

type Fixer = ReturnType<typeof fixerFor>;

/** The lightbulb asks at each move of the cursor, so a document is parsed once for each version. */
const fixers = new WeakMap<vscode.TextDocument, { readonly version: number; readonly fixer: Fixer }>();

function fixerOf(document: vscode.TextDocument): Fixer | undefined {
  const { version, fileName } = document;
  if (fixers.get(document)?.version !== version) {
    const text = document.getText();
    if (text.length > LIMITS.parsedBytes) return undefined;
    fixers.set(document, { version, fixer: fixerFor(text, fileName) });
  }
  return fixers.get(document)?.fixer;
}

function rewriteOf(
  document: vscode.TextDocument,
  warning: Warning,
  site: Site,
): vscode.CodeAction | undefined {
  const offset = document.offsetAt(rangeOf(site).start);
  const fix = warning.whose === 'own' ? fixerOf(document)?.(warning.code, offset) : undefined;
  if (!fix) return undefined;
  const action = new vscode.CodeAction(fix.title, vscode.CodeActionKind.QuickFix);
  action.isPreferred = true;
  action.edit = new vscode.WorkspaceEdit();
  action.edit.replace(
    document.uri,
    new vscode.Range(document.positionAt(fix.start), document.positionAt(fix.end)),
    fix.text,
  );
  return action;
}

function actionsOf(
  document: vscode.TextDocument,
  warning: Warning,
  site: Site,
  state: UiState,
): vscode.CodeAction[] {
  const command = (title: string, id: CommandId) => {
    const action = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
    action.command = { title, command: id, arguments: [{ warning }] };
    return action;
  };
  const name = nameOf(warning).replaceAll('$(', '$ (');
  const rewrite = rewriteOf(document, warning, site);
  const diagnostics = [diagnosticOf(warning, site, state.preferences)];
  return [
    rewrite,
    isInsidePackage(warning) && command(`Find a Fix for ${name}…`, 'nodeWarnings.findFix'),
    state.preferences.docsOf(warning) &&
      command(`Open Deprecation Docs for ${name}`, 'nodeWarnings.openDocs'),
    !rewrite &&
      recipeUrl(warning.code) &&
      command(`Open the migration recipe for ${name}`, 'nodeWarnings.openRecipe'),
    command(`Mute ${name}…`, 'nodeWarnings.mute'),
    warning.chain.length > 0 &&
      command(`Copy ${name} as a Markdown bug report`, 'nodeWarnings.copyAsMarkdown'),
  ].flatMap((action) => (action ? Object.assign(action, { diagnostics }) : []));
}

export function registerCodeActions(state: UiState): vscode.Disposable {
  return vscode.languages.registerCodeActionsProvider(
    { scheme: 'file' },
    {
      provideCodeActions: (document, range) =>
        warningsAt(state.store.view.warnings, document.uri, range)
          .slice(0, MOST_WARNINGS)
          .flatMap((warning) => (warning.site ? actionsOf(document, warning, warning.site, state) : [])),
    },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
}

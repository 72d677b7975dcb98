import * as vscode from 'vscode';
import { allDeprecations, deprecationOf, stageOf, type Deprecation } from '../../guidance/catalogue';
import { deprecationUrl, webUrl } from '../../guidance/links';
import { recipeUrl } from '../../guidance/recipes';
import type { Warning } from '../../model/warning';
import { pickText } from '../notifications';
import type { UiState } from '../state';
import { chosenWarnings, warningsOf, type Target } from './targets';

interface Item extends vscode.QuickPickItem {
  readonly url?: string;
}

export async function openUrl(text: string | undefined): Promise<void> {
  const url = webUrl(text);
  if (url) await vscode.env.openExternal(vscode.Uri.parse(url));
}

function catalogueItem(entry: Deprecation): Item {
  const { code, subject, replacement } = entry;
  const detail = `${stageOf(entry)}.${replacement ? ` Instead: ${replacement}` : ''}`;
  return { label: code, description: subject, detail, url: deprecationUrl(code) };
}

/** This run's deprecations first, then its other warnings, then the rest of the catalogue. */
function itemsOf({ store, preferences }: UiState): Item[] {
  const seen = new Map<string, Item>();
  const rankOf = ({ type, code }: Warning) =>
    deprecationOf(code) ? 0 : type === 'DeprecationWarning' ? 1 : 2;
  for (const warning of [...store.view.warnings].sort((a, b) => rankOf(a) - rankOf(b))) {
    const label = pickText(warning.code ?? warning.type);
    const url = seen.has(label) ? undefined : preferences.docsOf(warning)?.url;
    const entry = deprecationOf(warning.code);
    if (url)
      seen.set(label, {
        ...(entry ? catalogueItem(entry) : { label, description: pickText(warning.message) }),
        url,
      });
  }
  const heading = (label: string) => ({ label, kind: vscode.QuickPickItemKind.Separator });
  const rest = allDeprecations().filter(({ code }) => !seen.has(code));
  return [heading('this run'), ...seen.values(), heading('all deprecations'), ...rest.map(catalogueItem)];
}

function pickUrl(items: readonly Item[]): Promise<string | undefined> {
  const pick = vscode.window.createQuickPick<Item>();
  pick.title = 'Open Deprecation Docs';
  pick.placeholder = 'A code or an API, such as DEP0169 or url.parse';
  pick.matchOnDescription = true;
  pick.items = items;
  pick.onDidChangeValue((value) => {
    const code = /^(?:dep)?(\d{4})$/i.exec(value.trim())?.[1];
    const label = `DEP${code}`;
    const isNewer = code && !items.some((item) => item.label === label);
    const shown = isNewer
      ? [{ label, description: 'not in the catalogue', url: deprecationUrl(label) }]
      : items;
    if (pick.items.length !== shown.length) pick.items = shown;
  });
  pick.show();
  return new Promise<string | undefined>((resolve) => {
    pick.onDidAccept(() => resolve(pick.selectedItems[0]?.url));
    pick.onDidHide(() => resolve(undefined));
  }).finally(() => pick.dispose());
}

export async function openDocs(state: UiState, target: Target | undefined): Promise<void> {
  const [warning] = target?.choices
    ? await chosenWarnings(target, target.choices, 'Open Deprecation Docs')
    : (warningsOf(target) ?? []);
  if (target?.choices && !warning) return;
  await openUrl(warning ? state.preferences.docsOf(warning)?.url : await pickUrl(itemsOf(state)));
}

export const openRecipe = (target: Target | undefined): Promise<void> =>
  openUrl(recipeUrl(target?.warning?.code));

import * as fs from 'node:fs';
import * as os from 'node:os';
import * as vscode from 'vscode';
import { describeRule } from '../../guidance/advice';
import { plural } from '../../report/words/labels';
import { pathShortener } from '../../model/shortPaths';
import { markdownReport } from '../../report/formats/markdown';
import { sarifLog } from '../../report/formats/sarif';
import { givenFile } from '../places';
import { workspaceRoots } from '../preferences';
import type { UiState } from '../state';
import { chosenWarnings, type Target } from './targets';

const STATUS_MS = 4000;

export async function copyAsMarkdown({ store }: UiState, target: Target | undefined): Promise<void> {
  const warnings = await chosenWarnings(target, store.view.warnings, 'Copy as Markdown');
  if (warnings.length === 0) return;
  // Node's messages hold real paths.
  const real = await Promise.all(
    workspaceRoots().map((root) => fs.promises.realpath(root).catch(() => root)),
  );
  const shorten = pathShortener([...workspaceRoots(), ...real], os.homedir());
  await vscode.env.clipboard.writeText(
    `${warnings.map((warning) => markdownReport(warning, shorten)).join('\n\n')}\n`,
  );
  vscode.window.setStatusBarMessage(`Copied ${plural(warnings.length, 'warning')} as Markdown`, STATUS_MS);
}

export async function exportSarif(
  { store, preferences }: UiState,
  version: string,
  given: unknown,
): Promise<void> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  const defaultUri = folder && vscode.Uri.joinPath(folder, 'node-warnings.sarif');
  const uri =
    givenFile(given) ??
    (await vscode.window.showSaveDialog({
      defaultUri,
      filters: { SARIF: ['sarif'] },
      title: 'Export Warnings',
    }));
  if (!uri) return;
  const log = sarifLog(store.view, {
    version,
    describeRule,
    roots: workspaceRoots(),
    severityOf: preferences.severityOf,
    docsOf: (warning) => preferences.docsOf(warning)?.url,
  });
  await vscode.workspace.fs.writeFile(uri, Buffer.from(`${JSON.stringify(log, undefined, 2)}\n`));
  vscode.window.setStatusBarMessage(
    `Exported ${plural(log.runs[0]?.results?.length ?? 0, 'warning')}`,
    STATUS_MS,
  );
}

// Undo Fix All, and the offer of it after a fix that was killed.
import * as vscode from 'vscode';
import { lastJournalFor, wasCutShort, type StoredJournal } from '../../remedy/fix/journals';
import type { FixNews } from '../../remedy/fix/messages';
import { notificationText } from '../notifications';
import { startFixProcess } from './fixProcess';

const TITLE = 'Undo Fix All';

const undos = new vscode.EventEmitter<void>();
export const onDidUndoFix = undos.event;

export async function undoFix(folder: vscode.Uri, context: vscode.ExtensionContext): Promise<void> {
  if (!(await vscode.workspace.saveAll())) return;
  let cause = 'Its terminal has the cause.';
  function onNews(news: FixNews): void {
    if ('summary' in news) cause = news.summary.text || cause;
  }
  const exitCode = await vscode.window.withProgress(
    { title: 'Undoing the fix', location: vscode.ProgressLocation.Notification },
    () => startFixProcess({ title: TITLE, args: ['--undo'], folder, onNews }, context).ended,
  );
  undos.fire();
  if (exitCode === 0) void vscode.window.showInformationMessage('The fix has been undone.');
  else void vscode.window.showErrorMessage(notificationText(`The fix could not be undone. ${cause}`, 1000));
}

export async function undoLastFix(stateFolder: string, context: vscode.ExtensionContext): Promise<void> {
  const [last] = lastFixes(stateFolder);
  if (last) await undoFix(last.folder.uri, context);
  else void vscode.window.showInformationMessage('There is no fix to undo in this workspace.');
}

/** Returns whether a fix was cut short. */
export function offerRestore(stateFolder: string, context: vscode.ExtensionContext): boolean {
  const { folder } = lastFixes(stateFolder).find(({ journal }) => wasCutShort(journal)) ?? {};
  if (!folder) return false;
  const text = notificationText(
    `A fix of Node’s warnings was cut short, and may have left ${folder.name} half changed.`,
  );
  void vscode.window.showWarningMessage(text, 'Restore').then(async (yes) => {
    if (yes) await undoFix(folder.uri, context);
  });
  return true;
}

/** The last of each folder, newest first. A journal's name starts with its time. */
function lastFixes(stateFolder: string): { folder: vscode.WorkspaceFolder; journal: StoredJournal }[] {
  return (vscode.workspace.workspaceFolders ?? [])
    .flatMap((folder) => {
      const journal = lastJournalFor(stateFolder, folder.uri.fsPath);
      return journal ? { folder, journal } : [];
    })
    .sort((a, b) => (a.journal.folder < b.journal.folder ? 1 : -1));
}

// Shows what a fix has changed, as a diff against the copies in its journal.
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { StoredJournal } from '../../remedy/fix/journals';

/** Its documents are read-only, as an undo depends on the copies. */
const SCHEME = 'node-warnings-before';
const MULTI_DIFF = 'vscode.changes';

export function registerFixCopies(): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: async ({ query: copy }) =>
      copy ? new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.file(copy))) : '',
  });
}

export async function showChanges({ folder, data }: StoredJournal, files: readonly string[]): Promise<void> {
  const pairs = data.entries
    .filter(({ file }) => files.includes(file))
    .map(({ file, copy }) => {
      const after = vscode.Uri.file(file);
      return { after, before: after.with({ scheme: SCHEME, query: copy && path.join(folder, copy) }) };
    });
  try {
    const resources = pairs.map(({ before, after }) => [after, before, after]);
    await vscode.commands.executeCommand(MULTI_DIFF, 'Changes of the fix', resources);
  } catch {
    // Before VS Code 1.86, a diff has one file.
    for (const { before, after } of pairs) {
      const title = `${path.basename(after.fsPath)} (changes of the fix)`;
      await vscode.commands.executeCommand('vscode.diff', before, after, title, { preview: false });
    }
  }
}

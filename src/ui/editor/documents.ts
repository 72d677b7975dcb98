import * as path from 'node:path';
import * as vscode from 'vscode';
import type { Store } from '../../model/store';
import { LIMITS } from '../../model/warning';
import { fileKey } from '../places';

/** Tells the store what the files that hold sites contain: in the editor if they are open, else on disk. */
export class Documents implements vscode.Disposable {
  private files: ReadonlyMap<string, object> = new Map();
  private byKey = new Map<string, string>();
  /** By folder outside the workspace. The workspace's own has the empty key. */
  private readonly watchers = new Map<string, vscode.Disposable>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly store: Store) {
    this.subscriptions = [
      vscode.workspace.onDidOpenTextDocument((document) => this.edited(document)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.edited(document)),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.touched(uri)),
      vscode.workspace.onDidRenameFiles(({ files }) => {
        for (const { oldUri, newUri } of files)
          store.fileRenamed(this.fileOf(oldUri) ?? oldUri.fsPath, newUri.fsPath);
      }),
    ];
  }

  /** Open documents are reported before this returns, so that no squiggle is drawn on unsaved text. */
  follow(files: ReadonlyMap<string, object>): void {
    const fresh = [...files.keys()].filter((file) => this.files.get(file) !== files.get(file));
    if (fresh.length === 0 && files.size === this.files.size) return;
    this.files = files;
    this.byKey = new Map([...files.keys()].map((file) => [fileKey(file), file]));
    for (const file of fresh) {
      const document = openDocument(file);
      if (document) this.edited(document);
      else void this.read(file);
    }

    const folders = new Set([...files.keys()].map(watchedFolder));
    for (const [folder, watcher] of this.watchers) {
      if (folders.has(folder)) continue;
      watcher.dispose();
      this.watchers.delete(folder);
    }
    for (const folder of folders)
      if (!this.watchers.has(folder)) this.watchers.set(folder, this.watch(folder));
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions, ...this.watchers.values()).dispose();
  }

  private watch(folder: string): vscode.Disposable {
    const pattern = folder ? new vscode.RelativePattern(vscode.Uri.file(folder), '*') : '**/*';
    const watcher = vscode.workspace.createFileSystemWatcher(pattern);
    watcher.onDidChange((uri) => this.touched(uri));
    // One event stands for all the files of a folder that comes or goes.
    const withContents = ({ fsPath }: vscode.Uri) => {
      const prefix = fileKey(fsPath + path.sep);
      for (const [key, file] of this.byKey) if ((key + path.sep).startsWith(prefix)) void this.read(file);
    };
    watcher.onDidCreate(withContents);
    watcher.onDidDelete(withContents);
    return watcher;
  }

  /** The file with sites that a URI names, if it names one. */
  private fileOf({ scheme, fsPath }: vscode.Uri): string | undefined {
    return scheme === 'file' ? this.byKey.get(fileKey(fsPath)) : undefined;
  }

  private edited(document: vscode.TextDocument): void {
    const file = this.fileOf(document.uri);
    if (file) this.store.fileChanged(file, document.getText());
  }

  private touched(uri: vscode.Uri): void {
    const file = this.fileOf(uri);
    if (file) void this.read(file);
  }

  private async read(file: string): Promise<void> {
    const uri = vscode.Uri.file(file);
    let bytes: Uint8Array | null = null;
    try {
      if ((await vscode.workspace.fs.stat(uri)).size <= LIMITS.fileBytes)
        bytes = await vscode.workspace.fs.readFile(uri);
    } catch {
      // It is gone, and so are its warnings.
    }
    const document = openDocument(file);
    if (document && (bytes || document.isDirty)) this.edited(document);
    else if (this.files.has(file)) this.store.fileChanged(file, bytes);
  }
}

const openDocument = (file: string) =>
  vscode.workspace.textDocuments.find(
    ({ uri, isClosed }) => !isClosed && uri.scheme === 'file' && fileKey(uri.fsPath) === fileKey(file),
  );

const watchedFolder = (file: string) =>
  vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file)) ? '' : path.dirname(file);

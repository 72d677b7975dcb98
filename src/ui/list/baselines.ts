import * as path from 'node:path';
import * as vscode from 'vscode';
import { baselinePlaceFor } from '../../baseline/place';
import type { ProjectBaseline } from '../../baseline/projectBaseline';
import { partition } from '../../model/grouping';
import type { Store } from '../../model/store';
import type { View } from '../../model/view';
import type { Standing, Warning } from '../../model/warning';
import { SECTION } from '../ids';
import { projectBaselines } from '../onFirstUse';
import type { WorkspaceBaselines } from '../state';

/** Counts are no part of a verdict, so repeats need no new one. */
const isJudgedAlike = (a: Warning, b: Warning | undefined) =>
  a.id === b?.id &&
  a.whose === b.whose &&
  a.site?.snapshot === b.site?.snapshot &&
  a.hiddenCallers === b.hiddenCallers &&
  a.isUnreported === b.isUnreported &&
  a.variants?.length === b.variants?.length;

/** Follows the baseline of each workspace folder, and has the store's views say what it accepts. */
export class Baselines implements WorkspaceBaselines, vscode.Disposable {
  private byFolder = new Map<string, ProjectBaseline>();
  private watched = '';
  private watchers = vscode.Disposable.from();
  private last: { warnings: readonly Warning[]; standings: Map<string, Standing> } | undefined;

  private latestRun: object | undefined;

  constructor(private readonly store: Store) {}

  get problems(): string[] {
    return [...new Set([...this.byFolder.values()].flatMap(({ problem }) => problem ?? []))];
  }

  read(): void {
    const entries = (vscode.workspace.workspaceFolders ?? []).map(({ uri }): [string, ProjectBaseline] => {
      const named: unknown = vscode.workspace.getConfiguration(SECTION, uri).get('baseline');
      const place = baselinePlaceFor(uri.fsPath, typeof named === 'string' ? named : '');
      return [uri.fsPath, place.isExpected ? projectBaselines().readProjectBaseline(place) : place];
    });
    this.byFolder = new Map(entries);
    this.last = undefined;
    this.watch([...new Set(entries.flatMap(([, { candidates }]) => candidates))]);
    this.store.setJudge((view) => this.judge(view));
  }

  /** A file watcher can miss a change, so each new run is judged by the file as it is. */
  readIfNewRun(): void {
    const latest = this.store.allRuns.at(-1)?.start;
    if (latest && latest !== this.latestRun) this.read();
    this.latestRun = latest;
  }

  /** As for the command, it is that of the folder in which the program ran. */
  of({ runs, site }: Warning): ProjectBaseline | undefined {
    const folderOf = (file: string | undefined) =>
      file && vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file))?.uri.fsPath;
    const [only, another] = this.byFolder.values();
    return another ? this.byFolder.get(folderOf(runs[0]?.context.cwd) ?? folderOf(site?.file) ?? '') : only;
  }

  dispose(): void {
    this.watchers.dispose();
  }

  private judge(view: View): View {
    if (![...this.byFolder.values()].some(({ baseline }) => baseline)) return view;
    const { warnings } = view;
    const earlier = this.last?.warnings;
    const isSame =
      earlier?.length === warnings.length && warnings.every((w, i) => isJudgedAlike(w, earlier[i]));
    const standings = (isSame && this.last?.standings) || this.standingsOf(warnings);
    this.last = { warnings, standings };
    return { ...view, warnings: warnings.map((each) => ({ ...each, standing: standings.get(each.id) })) };
  }

  private standingsOf(warnings: readonly Warning[]): Map<string, Standing> {
    const byFile = partition(warnings, (warning) => this.of(warning)?.file ?? '');
    return new Map(
      byFile.flatMap(([, members]) => {
        const project = this.of(members[0]);
        return project?.baseline
          ? [...projectBaselines().standingsOf(members, project.baseline, project.root)]
          : [];
      }),
    );
  }

  private watch(files: readonly string[]): void {
    if (this.watched === files.join('\n')) return;
    this.watched = files.join('\n');
    this.watchers.dispose();
    const changed = ({ fsPath }: vscode.Uri) => files.includes(fsPath) && this.read();
    const watchers = [...new Set(files.map((file) => path.dirname(file)))].map((folder) => {
      const pattern = new vscode.RelativePattern(vscode.Uri.file(folder), '*');
      const watcher = vscode.workspace.createFileSystemWatcher(pattern);
      for (const event of [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete]) event(changed);
      return watcher;
    });
    const saves = vscode.workspace.onDidSaveTextDocument(({ uri }) => changed(uri));
    this.watchers = vscode.Disposable.from(...watchers, saves);
  }
}

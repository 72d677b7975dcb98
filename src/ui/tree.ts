import * as vscode from 'vscode';
import { GROUPINGS, groupsOf, mutedGroup, type Grouping } from '../model/grouping';
import { NOTICE_TEXT, plural } from '../model/labels';
import type { View } from '../model/view';
import { LIMITS } from '../model/warning';
import { detailsOf } from './hover';
import { VIEW } from './ids';
import { itemOf, rowsBelow, type Row } from './rows';
import type { UiState } from './state';

const GROUPING_KEY = 'groupBy';
const COUNTS_MS = 1000;

const EMPTY = 'No warnings so far. Only code that ran can raise one, so try other paths or run the tests.';

function messageOf(view: View, overflows: boolean): string | undefined {
  const isEmpty = view.warnings.length + view.muted.length + view.edited === 0;
  const lines = [
    isEmpty && view.state !== 'idle' && EMPTY,
    view.edited > 0 &&
      `${plural(view.edited, 'warning is', 'warnings are')} hidden, as the code has changed. Run again to check.`,
    overflows &&
      `Only the first ${LIMITS.diagnosticsPerFile} warnings of a file are in Problems. All are listed here.`,
    ...[...view.notices].map((notice) => NOTICE_TEXT[notice]()),
  ];
  return lines.filter(Boolean).join('\n') || undefined;
}

export class Tree implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changes.event;
  private isEmpty = true;
  private shape: readonly unknown[] = [];
  private countsTimer: NodeJS.Timeout | undefined;
  private readonly view: vscode.TreeView<Row>;

  constructor(
    private readonly state: UiState,
    private readonly memory: vscode.Memento,
  ) {
    this.view = vscode.window.createTreeView(VIEW, { treeDataProvider: this });
  }

  get grouping(): Grouping {
    return GROUPINGS.find((known) => known === this.memory.get(GROUPING_KEY)) ?? 'type';
  }

  async groupBy(grouping: Grouping): Promise<void> {
    await this.memory.update(GROUPING_KEY, grouping);
    this.changes.fire();
  }

  show(view: View, overflows: boolean): void {
    const { length } = view.warnings;
    const message = messageOf(view, overflows);
    // Most runs raise nothing, and their start should not have to share the machine with a redraw.
    const wasEmpty = this.isEmpty;
    this.isEmpty = length + view.muted.length === 0;
    if (wasEmpty && this.isEmpty && message === this.view.message) return;

    this.view.badge = length > 0 ? { value: length, tooltip: plural(length, 'Node warning') } : undefined;
    this.view.description = view.muted.length > 0 ? `${view.muted.length} muted` : undefined;
    this.view.message = message;
    this.redraw(view);
  }

  /** VS Code forgets its rows while it redraws, so a click in a menu then finds none. Counts alone can wait. */
  private redraw({ warnings, muted }: View): void {
    const { preferences, store } = this.state;
    const rows = [...warnings, ...muted].flatMap(({ id, site }) => [id, site]);
    const shape = [preferences, store.pauses.revision, muted.length, ...rows];
    const onlyCounts = shape.length === this.shape.length && shape.every((part, i) => part === this.shape[i]);
    this.shape = shape;
    if (onlyCounts && this.countsTimer) return;
    clearTimeout(this.countsTimer);
    this.countsTimer = undefined;
    if (!onlyCounts) this.changes.fire();
    else
      this.countsTimer = setTimeout(() => {
        this.countsTimer = undefined;
        this.changes.fire();
      }, COUNTS_MS);
  }

  getChildren(row?: Row): Row[] {
    if (row) return rowsBelow(row);
    const { warnings, muted } = this.state.store.view;
    const rows = groupsOf(warnings, this.grouping).map((group) => ({ group, muted: false }));
    return muted.length > 0 ? [...rows, { group: mutedGroup(muted, this.grouping), muted: true }] : rows;
  }

  getTreeItem(row: Row): vscode.TreeItem {
    return itemOf(row, this.state);
  }

  resolveTreeItem(item: vscode.TreeItem, row: Row): vscode.TreeItem {
    if ('warning' in row) item.tooltip = detailsOf(row.warning, this.state.preferences, true);
    return item;
  }

  dispose(): void {
    clearTimeout(this.countsTimer);
    this.view.dispose();
    this.changes.dispose();
  }
}

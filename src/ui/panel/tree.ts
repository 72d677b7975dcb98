import * as vscode from 'vscode';
import { GROUPINGS, groupApart, topGroups, type Grouping } from '../../model/grouping';
import { countLabel } from '../../report/words/labels';
import type { View } from '../../model/view';
import { isAccepted, LIMITS } from '../../model/warning';
import { detailsOf } from '../editor/hover';
import { VIEW } from '../ids';
import type { Preferences } from '../preferences';
import type { UiState } from '../state';
import { notesOn } from './notes';
import { groupTooltip, itemOf, rowOf, rowsBelow, type Row } from './rows';
import { ShownRows } from './shownRows';

const GROUPING_KEY = 'groupBy';
const COUNTS_MS = 1000;

const EMPTY = 'No warnings so far. Only code that ran can raise one, so try other paths or run the tests.';

function messageOf(view: View, state: UiState, overflows: boolean): string | undefined {
  const isEmpty = view.warnings.length + view.muted.length + view.edited + state.unplaced.shown.length === 0;
  const hasOwnWords =
    view.notices.has('otherRuntime') || view.notices.has('runFailed') || view.check?.tried !== undefined;
  const lines = [
    isEmpty && view.state !== 'idle' && !hasOwnWords && EMPTY,
    overflows &&
      `Only the first ${LIMITS.diagnosticsPerFile} warnings of a file are in Problems. All are listed here.`,
    ...notesOn(view, state),
  ];
  return lines.filter(Boolean).join('\n') || undefined;
}

export class Tree implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<Row[] | undefined>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly rows = new ShownRows({
    childrenOf: (row) => (row ? rowsBelow(row) : this.topRows()),
    itemOf: (row) => itemOf(row, this.state),
  });
  private preferences: Preferences | undefined;
  private countsTimer: NodeJS.Timeout | undefined;
  private readonly view: vscode.TreeView<Row>;

  constructor(
    private readonly state: UiState,
    private readonly memory: vscode.Memento,
  ) {
    this.view = vscode.window.createTreeView(VIEW, { treeDataProvider: this });
  }

  get isVisible(): boolean {
    return this.view.visible;
  }

  get grouping(): Grouping {
    return GROUPINGS.find((known) => known === this.memory.get(GROUPING_KEY)) ?? 'type';
  }

  async groupBy(grouping: Grouping): Promise<void> {
    await this.memory.update(GROUPING_KEY, grouping);
    this.redraw();
  }

  show(view: View, overflows: boolean): void {
    const { unplaced } = this.state;
    const value = view.warnings.filter((warning) => !isAccepted(warning)).length + unplaced.shown.length;
    const message = messageOf(view, this.state, overflows);
    const description = view.muted.length > 0 ? `${view.muted.length} muted` : undefined;
    this.view.badge =
      value > 0 ? { value, tooltip: countLabel(view.warnings, unplaced.shown.length) } : undefined;
    // Each assignment is a message to the workbench, and most runs change neither.
    if (description !== this.view.description) this.view.description = description;
    if ((message ?? '') !== (this.view.message ?? '')) this.view.message = message;

    // Settings reach into tooltips, which are made on demand and cannot be compared.
    if (this.preferences !== this.state.preferences) this.fire([undefined]);
    this.preferences = this.state.preferences;
    this.redraw();
  }

  /** A row's count changes with each repeat, and a redraw can swallow a click. So counts can wait. */
  private redraw(evenForCounts = false): void {
    const { rows, onlyCounts } = this.rows.update();
    if (rows.length === 0) return;
    if (onlyCounts && !evenForCounts) {
      this.countsTimer ??= setTimeout(() => {
        this.countsTimer = undefined;
        this.redraw(true);
      }, COUNTS_MS);
    } else this.fire(rows);
  }

  private fire(rows: (Row | undefined)[]): void {
    this.rows.redrawing(rows);
    this.changes.fire(rows.every((row) => row !== undefined) ? rows : undefined);
  }

  private topRows(): Row[] {
    const { warnings, muted } = this.state.store.view;
    const { grouping } = this;
    const accepted = warnings.filter(isAccepted);
    const others = warnings.filter((warning) => !isAccepted(warning));
    return [
      ...topGroups(others, grouping).map((group) => rowOf(group, false)),
      ...this.state.unplaced.shown.map((unplaced) => ({ unplaced })),
      ...(accepted.length > 0 ? [rowOf(groupApart('accepted', accepted, grouping), false)] : []),
      ...(muted.length > 0 ? [rowOf(groupApart('muted', muted, grouping), true)] : []),
    ];
  }

  getChildren(row?: Row): Row[] {
    return this.rows.childrenOf(row);
  }

  getTreeItem(row: Row): vscode.TreeItem {
    return this.rows.itemOf(row);
  }

  resolveTreeItem(item: vscode.TreeItem, row: Row): vscode.TreeItem {
    if ('warning' in row) item.tooltip = detailsOf(row.warning, this.state.preferences, true);
    if ('group' in row) item.tooltip = groupTooltip(row.group);
    return item;
  }

  dispose(): void {
    clearTimeout(this.countsTimer);
    this.view.dispose();
    this.changes.dispose();
  }
}

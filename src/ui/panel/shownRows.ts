import type * as vscode from 'vscode';
import { idOf, type Row } from './rows';

/** What VS Code has been given for one row, or for the root. */
interface Given {
  item?: vscode.TreeItem;
  children?: readonly Row[];
  /** VS Code has been told to fetch them again. Telling it twice would redraw them twice. */
  areChildrenDue?: boolean;
}

/** The rows that VS Code shows wrongly. `undefined` is the root. */
export interface Outdated {
  readonly rows: (Row | undefined)[];
  /** Nothing has changed but descriptions, which hold the counts. */
  onlyCounts: boolean;
}

export interface RowSource {
  childrenOf(row: Row | undefined): Row[];
  itemOf(row: Row): vscode.TreeItem;
}

/**
 * Keeps one object for each row, for as long as it is shown. VS Code forgets everything below a row that
 * it redraws, and a click in a menu then finds nothing. With stable objects, only what changed is redrawn.
 */
export class ShownRows {
  private readonly root: Given = {};
  private readonly given = new WeakMap<Row, Given>();

  constructor(private readonly source: RowSource) {}

  childrenOf(parent: Row | undefined): Row[] {
    const given = this.givenFor(parent);
    const known = new Map(given.children?.map((row) => [idOf(row), row]));
    const children = this.source
      .childrenOf(parent)
      .map((row) => Object.assign(known.get(idOf(row)) ?? row, row));
    given.children = children;
    given.areChildrenDue = false;
    return children;
  }

  itemOf(row: Row): vscode.TreeItem {
    return (this.givenFor(row).item = this.source.itemOf(row));
  }

  /** Brings the data of the shown rows up to date, and says which now look different. */
  update(): Outdated {
    const outdated: Outdated = { rows: [], onlyCounts: true };
    this.compare(undefined, outdated);
    return outdated;
  }

  /** Takes note that VS Code will fetch these rows and their children again. */
  redrawing(rows: readonly (Row | undefined)[]): void {
    for (const row of rows) Object.assign(this.givenFor(row), { item: undefined, areChildrenDue: true });
  }

  private compare(row: Row | undefined, outdated: Outdated): void {
    const { item, children: given, areChildrenDue } = this.givenFor(row);
    const children = areChildrenDue ? undefined : given;
    const fresh = children && this.source.childrenOf(row);
    const freshItem = row && item && this.source.itemOf(row);
    const sameChildren = idsOf(fresh) === idsOf(children);
    const sameShape = sameChildren && shapeOf(freshItem) === shapeOf(item);
    if (!sameShape) outdated.onlyCounts = false;
    if (!sameShape || freshItem?.description !== item?.description) outdated.rows.push(row);
    if (!sameChildren) return;
    children?.forEach((child, index) => this.compare(Object.assign(child, fresh?.[index]), outdated));
  }

  private givenFor(row: Row | undefined): Given {
    if (!row) return this.root;
    const given = this.given.get(row) ?? {};
    this.given.set(row, given);
    return given;
  }
}

const idsOf = (rows: readonly Row[] | undefined) => rows?.map(idOf).join('\0');

const shapeOf = (item: vscode.TreeItem | undefined) =>
  JSON.stringify([item?.label, item?.contextValue, item?.iconPath, item?.command]);

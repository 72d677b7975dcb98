// What no accessor can see, and only a file's text shows. The reader's parser has the last word on each match.
import { isInternal, type Suspicion } from '../../protocol/frames';
import { lastNameIn, type Removal } from '../../protocol/removals';
import { callSites, fileOf, type AnyFunction } from '../observe/callSites';
import { whenBuiltinLoads } from '../observe/loads';
import { replaceFunction } from '../observe/properties';
import { frameAt, importsIn } from '../observe/sourceText';
import { exportsOf } from '../preload/builtins';
import { withCallsTapped } from '../preload/taps';
import { textOfFile } from '../record/diskScripts';
import { newUseCounter, suspected, type RemovalsHost } from './suspicions';

const ASSERTION = /(?<=['"][ \t]*)assert\s*\{/g;
/** The functions that take `fs.F_OK` and its kin. */
const TAKES_MODE = { fs: ['access', 'accessSync'], 'internal/fs/promises': ['access'] };
/** How far from such a call its mode may be named. */
const NEAR_LINES = 3;
const NEAR_FRAMES = 4;

export class Sources {
  private readonly exported: readonly Removal[];
  private readonly modules: readonly Removal[];
  private readonly syntax: Removal | undefined;
  /** Constants that cannot be redefined. */
  private readonly constants: readonly Removal[];
  private readonly constantNames: RegExp;
  private readonly seen = new Set<string>();

  constructor(
    rows: readonly Removal[],
    private readonly host: RemovalsHost,
  ) {
    const isProperty = ({ kind }: Removal) => kind === 'function' || kind === 'value';
    this.exported = rows.filter((row) => isProperty(row) && row.id.split('.').length === 2);
    this.modules = rows.filter(({ kind }) => kind === 'module');
    this.syntax = rows.find(({ kind }) => kind === 'syntax');
    this.constants = rows.filter(
      ({ kind, isFixed, id }) => kind === 'value' && isFixed && !id.includes('.prototype.'),
    );
    this.constantNames = new RegExp(`\\b(?:${this.constants.map(lastNameIn).join('|') || '$^'})\\b`, 'g');
    if (this.constants.some(({ id }) => id.startsWith('fs.'))) this.watchModes();
  }

  /** For a file that is about to run. */
  read(file: string, text: string): void {
    const report = (row: Removal, sighting: Suspicion['sighting'], offset: number) =>
      this.report(row, sighting, file, text, offset);
    for (const { row, offset } of this.constantsIn(text)) report(row, 'text', offset);
    if (!text.includes('import') && !text.includes('from')) return;

    for (const { index } of this.syntax ? text.matchAll(ASSERTION) : [])
      report(this.syntax as Removal, 'import', index);
    const moduleOf = ({ id }: Removal) => id.split('.', 1)[0] ?? '';
    const rows = [...this.exported, ...this.modules];
    for (const { name, offset, statement } of importsIn(text, [...new Set(rows.map(moduleOf))])) {
      const isNamed = (row: Removal) =>
        row.kind === 'module' || new RegExp(`\\b${lastNameIn(row)}\\b`).test(statement);
      for (const row of rows) if (moduleOf(row) === name && isNamed(row)) report(row, 'import', offset);
    }
  }

  private constantsIn(text: string): { row: Removal; offset: number }[] {
    if (this.constants.length === 0) return [];
    return [...text.matchAll(this.constantNames)].flatMap(({ 0: name, index: offset }) =>
      this.constants.filter((row) => lastNameIn(row) === name).map((row) => ({ row, offset })),
    );
  }

  private report(
    row: Removal,
    sighting: Suspicion['sighting'],
    file: string,
    text: string,
    offset: number,
  ): void {
    const key = `${row.id} ${sighting} ${offset} ${file}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.host.recorder.record(suspected(row, sighting, { sites: [], frames: [frameAt(file, text, offset)] }));
  }

  /** Text does not show whether a function has run. A call of `access` shows that the mode next to it has. */
  private watchModes(): void {
    const calls = newUseCounter(this.host);
    const onCall = (hook: AnyFunction) => calls.see(hook, () => (this.reportModesNear(hook), 'innocent'));
    const tap = (module: string, name: string) =>
      replaceFunction(exportsOf(module), name, (access) => withCallsTapped(access, onCall));
    for (const [module, names] of Object.entries(TAKES_MODE))
      whenBuiltinLoads(module, () => names.forEach((name) => tap(module, name)));
  }

  private reportModesNear(hook: AnyFunction): void {
    for (const site of callSites(hook, NEAR_FRAMES)) {
      const file = fileOf(site);
      if (!file || isInternal(file)) continue;
      const text = textOfFile(file);
      for (const { row, offset } of this.constantsIn(text)) {
        const isNear = Math.abs(frameAt(file, text, offset).line - (site.getLineNumber() ?? 0)) <= NEAR_LINES;
        if (isNear) this.report(row, 'read', file, text, offset);
      }
    }
  }
}

import type { Frame } from '../../protocol/frames';
import { lastNameIn, type Removal } from '../../protocol/removals';
import { frameAt } from '../observe/sourceText';

const MOST_PLACES = 30;

/**
 * Where the loaded files name each function that is going away. A caller may have it under another name, or from a
 * file that has a fallback. Only an accessor would see it being read, and no test could then spy on it.
 */
export class Mentions {
  private readonly byModule = new Map<string, { readonly loads: RegExp; readonly rows: Removal[] }>();
  private readonly places = new Map<Removal, Frame[]>();
  private readonly byFile = new Map<string, Map<Removal, Frame[]> | undefined>();

  constructor(rows: readonly Removal[]) {
    for (const row of rows) {
      const [module = ''] = row.id.split('.');
      const spelled = module === 'util' ? '(?:util|sys)' : module;
      const loads = new RegExp(module === 'process' ? 'process' : `['"](?:node:)?${spelled}['"]`);
      this.byModule.set(module, { loads, rows: [...(this.byModule.get(module)?.rows ?? []), row] });
    }
  }

  of(row: Removal): Frame[] {
    return [...(this.places.get(row) ?? [])];
  }

  read(file: string, text: string): void {
    const found = new Map<Removal, Frame[]>();
    for (const { loads, rows } of this.byModule.values()) {
      const named = text.search(loads) < 0 ? [] : rows.filter((row) => text.includes(lastNameIn(row)));
      for (const row of named) found.set(row, placesOf(row, file, text));
    }
    this.byFile.set(file, found.size > 0 ? found : undefined);
    this.recall(file);
  }

  /**
   * Counts a file as the latest that was loaded, and returns whether it has been read. The latest files are kept,
   * as they are nearest to a call.
   */
  recall(file: string): boolean {
    for (const [row, found] of this.byFile.get(file) ?? [])
      this.places.set(row, [...this.of(row), ...found].slice(-MOST_PLACES));
    return this.byFile.has(file);
  }
}

/** As a property, or as a name that is unpacked. */
function placesOf(row: Removal, file: string, text: string): Frame[] {
  const mention = new RegExp(`(?<!console\\.)(?<=\\.|[{,]\\s{0,80})${lastNameIn(row)}\\b`, 'g');
  const offsets = [...text.matchAll(mention)].slice(0, MOST_PLACES).map(({ index }) => index);
  return offsets.map((offset) => frameAt(file, text, offset));
}

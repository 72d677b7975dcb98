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
    for (const { loads, rows } of this.byModule.values()) {
      const named = text.search(loads) < 0 ? [] : rows.filter((row) => text.includes(lastNameIn(row)));
      for (const row of named) this.note(row, file, text);
    }
  }

  /** As a property, or as a name that is unpacked. The latest files are kept, as they are nearest to a call. */
  private note(row: Removal, file: string, text: string): void {
    const name = lastNameIn(row);
    const mention = new RegExp(`(?<!console\\.)(?<=\\.|[{,]\\s{0,80})${name}\\b`, 'g');
    const offsets = [...text.matchAll(mention)].slice(0, MOST_PLACES).map(({ index }) => index);
    const found = offsets.map((offset) => frameAt(file, text, offset));
    this.places.set(row, [...this.of(row), ...found].slice(-MOST_PLACES));
  }
}

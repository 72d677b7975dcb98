// Keeps the versions of files that a fix replaces and did not write itself. They outlive the journal.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { writeDurably } from './contents';

const SENTENCES = {
  changed: (file: string, copy: string) =>
    `${file} had changes that the fix has no record of. That version is kept as ${copy}.`,
  overwritten: (file: string, copy: string) =>
    `${file} was written more than once while the package manager ran. An earlier version is kept as ${copy}.`,
  deleted: (file: string, copy: string) =>
    `${file} has been deleted, and stays so. Its version without the fix’s change is kept as ${copy}.`,
};

/** `unsure` is for what a package manager has left, as a save at the same time cannot be told from its work. */
export type Cause = keyof typeof SENTENCES | 'unsure';

export class KeptCopies {
  private readonly sentences: string[] = [];
  private readonly unsureNames = new Set<string>();
  private readonly folder: string;

  constructor(journalFolder: string) {
    this.folder = `${journalFolder}-set-aside`;
  }

  /** Where the copies are, for the user. */
  get notes(): string[] {
    if (this.unsureNames.size === 0) return this.sentences;
    const names = [...this.unsureNames].join(' or ');
    return [
      ...this.sentences,
      `In case you saved ${names} during an install, what the fix replaced is in ${this.folder}.`,
    ];
  }

  /** It throws if it cannot, and then the file must stay as it is. */
  keep(file: string, content: Buffer, cause: Cause): void {
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const copy = path.join(this.folder, `${fs.readdirSync(this.folder).length + 1}-${path.basename(file)}`);
    writeDurably(copy, content);
    if (cause === 'unsure') this.unsureNames.add(path.basename(file));
    else this.sentences.push(SENTENCES[cause](file, copy));
  }

  /** A fix that was killed has not said where its copies are. */
  mentionEarlier(): void {
    if (fs.existsSync(this.folder))
      this.sentences.push(`The fix had put copies of files that it replaced into ${this.folder}.`);
  }
}

// The file in which a workspace's runs are kept.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Run } from '../model/run';
import { LIMITS } from '../protocol/limits';
import { causeOf } from '../protocol/messages';
import type { Log } from '../protocol/runs';
import { decode } from '../protocol/text';
import { writeWhole } from '../records/agentFile';
import { restoreRuns, type Restored } from './restoring';
import { savedText } from './saving';

/** No method throws: a fault of the disk is logged, and costs nothing but what was kept. */
export class RunsFile {
  private readonly file: string;
  private readonly aside: string;

  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {
    this.file = path.join(folder, 'runs.json');
    this.aside = path.join(folder, 'runs.broken.json');
  }

  read(): Restored | undefined {
    if (!fs.existsSync(this.file)) return undefined;
    try {
      return restoreRuns(decode(fs.readFileSync(this.file)), this.log);
    } catch (error) {
      this.log(
        `The kept warnings cannot be read, as ${causeOf(error)}. They are set aside in ${this.aside}.`,
      );
      this.attempt('set aside', () => fs.renameSync(this.file, this.aside));
      return undefined;
    }
  }

  /** Keeps the last run of each configuration, if that raised anything. */
  write(runs: readonly Run[]): void {
    const last = new Map(runs.map((run) => [run.start.key, run]));
    const kept = runs.filter((run) => last.get(run.start.key) === run && run.entries.size > 0);
    this.attempt('write', () => {
      if (kept.length === 0) {
        fs.rmSync(this.file, { force: true });
        return;
      }
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeWhole(this.file, savedText(kept, LIMITS.keptBytes));
    });
  }

  delete(): void {
    for (const file of [this.file, this.aside])
      this.attempt('delete', () => fs.rmSync(file, { force: true }));
  }

  private attempt(verb: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      this.log(`Could not ${verb} the kept warnings: ${causeOf(error)}`);
    }
  }
}
